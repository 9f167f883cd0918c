import { expect, test } from "vitest";
import { headersFor } from "../../../src/shared/network/credentials.js";

test.each([
  ["http://example.org/a", "http://example.org/b", true],
  ["http://example.org/a", "https://example.org/a", true],
  ["https://example.org/a", "http://example.org/a", false],
  ["https://example.org/a", "https://example.org:8443/a", false],
  ["https://example.org/a", "https://cdn.example.org/a", false],
])("credentials for %s go to %s: %s", (meant, target, sent) => {
  const headers = { authorization: "Bearer 1" };
  expect(headersFor(new URL(target), { url: new URL(meant), headers })).toEqual(
    sent ? headers : {},
  );
});
