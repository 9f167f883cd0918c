import { ApiError, apiUrl } from "./client.js";

/** Resolves to the stored file's path. `fetch` cannot tell how much has been sent. */
export function upload(
  file: File,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", apiUrl("/uploads", { name: file.name }));
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      if (request.status === 201) resolve(request.response.path);
      else reject(new ApiError(request.status, request.response ?? undefined));
    };
    signal.addEventListener("abort", () => request.abort());
    request.send(file);
  });
}
