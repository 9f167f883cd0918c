import express, { type Request, type Response } from "express";
import { decodeText } from "../../shared/text/decode.js";
import { parseJson } from "../../shared/text/json.js";
import { HttpError } from "./problems.js";

export const MAX_BODY_BYTES = 1024 ** 2;

const readBytes = express.raw({ type: () => true, limit: MAX_BODY_BYTES });

export function readText(request: Request, response: Response): Promise<string> {
  return new Promise((resolve, reject) => {
    const tooLarge = new HttpError(413, "the request body is larger than the limit of 1 MB");
    if (Number(request.headers["content-length"]) > MAX_BODY_BYTES) return reject(tooLarge);
    readBytes(request, response, (error?: { status?: number }) => {
      if (error) reject(error.status === 413 ? tooLarge : error);
      else resolve(Buffer.isBuffer(request.body) ? decodeText(request.body) : "");
    });
  });
}

/** Whatever the `Content-Type`, since `curl -d` sends a wrong one. Undefined without a body. */
export async function readJson(request: Request, response: Response): Promise<unknown> {
  const text = await readText(request, response);
  return text === "" ? undefined : parseJson(text, "the request body");
}
