import { expect, test } from "vitest";
import { parseFeedDate } from "../../../../src/workers/audiogen/feeds/feed-date.js";

test.each([
  "Tue, 05 Mar 2024 17:30:00 GMT",
  "Fri, 5 Mar 2024 17:30 +0000",
  "Tuesday, 05 March 2024 12:30:00 EST",
  "5 MAR 24 18:30:00 +01:00",
  "Tue,05-Mar-2024 17:30:00 UT",
  "Tue Mar 05 2024 18:30:00 GMT+0100 (Central European Standard Time)",
  "Tue Mar  5 17:30:00 2024",
  "Tue Mar  5 09:30:00 PST 2024",
  "March 5th, 2024 5:30 PM",
  "March 5, 2024 at 9:30 a.m. PST",
  "mar, 05 mar 2024 18:30:00 CET",
  "Di, 05 März 2024 18:30:00 +0100",
  "5 de marzo de 2024 17:30",
  "2024-03-05T17:30:00Z",
  "2024-03-05T23:00:00.000+05:30",
  "2024-03-05 17:30:00",
  "2024/3/5 17:30",
  "05.03.2024 17:30",
  " 1709659800 ",
])("%s is read", (text) => {
  expect(parseFeedDate(text)).toBe(Date.parse("2024-03-05T17:30:00Z"));
});

test.each([
  ["mar, 10 set 2024", "2024-09-10"],
  ["10 Sept. 2024", "2024-09-10"],
  ["20240910", "2024-09-10"],
  ["13/02/2024", "2024-02-13"],
  ["02/13/2024", "2024-02-13"],
  ["29 Feb 2024 12:00 AM", "2024-02-29"],
])("%s is the start of %s", (text, day) => {
  expect(parseFeedDate(text)).toBe(Date.parse(day));
});

test.each([
  "",
  "soon",
  "Episode 12",
  "Sat, 31 Feb 2024 10:00:00 GMT",
  "2023-02-29",
  "2024-13-01",
  "05 Mar 2024 25:00:00 GMT",
  "0000-00-00 00:00:00",
  "Mon, 30 Nov -0001 00:00:00 +0000",
  "Thu, 01 Jan 1970 00:00:00 GMT",
  "01/02/2024",
])("%j is no date", (text) => {
  expect(parseFeedDate(text)).toBeUndefined();
});
