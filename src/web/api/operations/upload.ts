import { join } from "node:path";
import { z } from "zod";
import { Forbidden } from "../../../shared/access/gate.js";
import { codeOf } from "../../../shared/errors.js";
import { storeUpload, tooLarge } from "../../files/store-upload.js";
import { httpOperation } from "../operation.js";
import { HttpError } from "../problems.js";

const MAX_NAME_BYTES = 200;

const fileName = z
  .string()
  .trim()
  .normalize()
  .regex(
    /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u,
    "should be a plain file name, with no folder and no dot in front",
  )
  .refine(
    (name) => Buffer.byteLength(name) <= MAX_NAME_BYTES,
    `should be ${MAX_NAME_BYTES} bytes or less`,
  );

function explain(error: unknown): never {
  const code = codeOf(error) ?? "";
  if (code === "ECONNRESET") throw new HttpError(400, "the upload was broken off");
  if (["ENOSPC", "EDQUOT"].includes(code))
    throw new HttpError(507, "the disk of UPLOAD_DIR is full");
  if (["EACCES", "EPERM", "EROFS", "ENOTDIR", "EEXIST"].includes(code))
    throw new HttpError(507, `UPLOAD_DIR is not a folder that Rigira can write to (${code})`);
  throw error;
}

export const uploadOperation = httpOperation({
  name: "uploads.create",
  method: "POST",
  path: "/uploads",
  summary: "Stores the body, an audio file, in UPLOAD_DIR. Answers 201 with its path and duration",
  need: "editor",
  input: z.object({ name: fileName }),
  takes: "application/octet-stream",
  gives: "application/json",
  async respond({ name }, { station: { settings } }, request, response) {
    const maxBytes = settings.UPLOAD_MAX_SIZE;
    if (maxBytes === 0) throw new Forbidden("uploads are off: UPLOAD_MAX_SIZE is 0");
    if (Number(request.headers["content-length"]) > maxBytes) throw tooLarge(maxBytes);
    const folder = settings.UPLOAD_DIR ?? join(settings.DATA_DIR, "uploads");
    // The connection must outlive a refusal, to carry its reason.
    const chunks = request.iterator({ destroyOnReturn: false });
    const { path, seconds } = await storeUpload(chunks, { folder, name, maxBytes }).catch(explain);
    response.status(201).json({ path, duration: seconds });
  },
});
