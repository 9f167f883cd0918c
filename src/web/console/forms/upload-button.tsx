import { Upload, X } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../api/client.js";
import { may, session } from "../api/session.js";
import { upload } from "../api/upload.js";
import { t } from "../text/translate.js";
import { byteSize } from "../time/format.js";

/** Sends the chosen files one after another, and tells of each that has been stored. */
export function UploadButton({ onStored }: { onStored(path: string): void }) {
  const picker = useRef<HTMLInputElement>(null);
  const stop = useRef<AbortController>(undefined);
  // The form may be edited while a long upload runs.
  const latest = useRef(onStored);
  latest.current = onStored;
  const [progress, setProgress] = useState<{ name: string; fraction: number }>();
  const [error, setError] = useState("");
  useEffect(() => () => stop.current?.abort(), []);
  const maxBytes = session().settings.upload_max_bytes;
  if (maxBytes === 0 || !may("editor")) return null;

  async function send(files: File[]): Promise<void> {
    stop.current = new AbortController();
    const { signal } = stop.current;
    setError("");
    try {
      for (const file of files) {
        const { name } = file;
        if (file.size > maxBytes)
          throw new Error(
            t("{name} is larger than the limit of {limit}.", { name, limit: byteSize(maxBytes) }),
          );
        setProgress({ name, fraction: 0 });
        const path = await upload(file, (fraction) => setProgress({ name, fraction }), signal);
        latest.current(path);
      }
    } catch (failure) {
      if (!signal.aborted) setError(messageOf(failure));
    }
    setProgress(undefined);
  }

  return (
    <>
      <input
        ref={picker}
        type="file"
        accept="audio/*,.opus,.mka"
        multiple
        hidden
        onChange={({ currentTarget: input }) => {
          void send([...(input.files ?? [])]);
          input.value = "";
        }}
      />
      {progress ? (
        <div class="uploading">
          <span class="hint line">{progress.name}</span>
          <progress aria-label={t("Progress of the upload")} value={progress.fraction} />
          <span class="row-figure">{Math.round(progress.fraction * 100)}%</span>
          <button
            type="button"
            class="button quiet icon small"
            aria-label={t("Cancel")}
            onClick={() => stop.current?.abort()}
          >
            <X />
          </button>
        </div>
      ) : (
        <button type="button" class="button small" onClick={() => picker.current?.click()}>
          <Upload />
          {t("Upload audio")}
        </button>
      )}
      {error && (
        <p class="error-text" role="alert">
          {error}
        </p>
      )}
    </>
  );
}
