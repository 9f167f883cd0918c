import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { messageOf, NotFound } from "../../../shared/errors.js";
import { streamAddress } from "../../stream-address.js";
import { httpOperation } from "../operation.js";
import { HttpError } from "../problems.js";

const MAX_LISTENERS = 20;
const SILENCE_MS = 30_000;
let listeners = 0;

async function openStream(url: URL, signal: AbortSignal): Promise<IncomingMessage> {
  const client = url.protocol === "https:" ? https : http;
  const request = client.get(url, { signal, agent: false, timeout: SILENCE_MS });
  request.on("timeout", () => request.destroy(new Error("it sends nothing")));
  // Once there is an answer, errors reach its reader too.
  request.on("error", () => {});
  try {
    const [answer] = (await once(request, "response")) as [IncomingMessage];
    if (answer.statusCode !== 200) throw new Error(`it answers ${answer.statusCode}`);
    const type = answer.headers["content-type"] ?? "nothing";
    if (!/^(audio\/|application\/ogg)/i.test(type)) throw new Error(`it gives ${type}, not audio`);
    return answer;
  } catch (error) {
    throw new HttpError(502, `the stream cannot be heard: ${messageOf(error)}; check STREAM_URL`);
  }
}

export const listenOperation = httpOperation({
  name: "listen",
  method: "GET",
  path: "/listen",
  summary: "The station's stream, relayed for a browser that cannot reach STREAM_URL",
  need: "viewer",
  input: z.object({}),
  gives: "audio/*",
  async respond(_, { station, gate }, request, response) {
    const stream = streamAddress(station.settings);
    if (!stream) throw new NotFound("there is no stream; set STREAM_URL to an HTTP address");
    if (!stream.relayed) return response.redirect(stream.url.href);
    if (listeners >= MAX_LISTENERS)
      throw new HttpError(429, `${MAX_LISTENERS} people are listening here already`);

    const over = new AbortController();
    response.on("close", () => over.abort());
    const unsubscribe = station.notices.subscribe(({ type }) => {
      if (type === "access") gate.admit(request, "viewer").catch(() => over.abort());
    });
    listeners++;
    try {
      const audio = await openStream(stream.url, over.signal);
      response.set("content-type", audio.headers["content-type"]);
      if (request.method === "HEAD") response.end();
      else await pipeline(audio, response.set("x-accel-buffering", "no"));
    } finally {
      listeners--;
      unsubscribe();
      over.abort();
    }
  },
});
