import { FileAudio, FileCode, Folder } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { get } from "../api/client.js";
import { useQuery } from "../api/use-query.js";
import { t } from "../text/translate.js";
import { type InputProps, textOf } from "./inputs.js";

const TYPING_MS = 80;

interface Suggestion {
  text: string;
  Icon: typeof Folder;
}

const SOURCES = {
  async path(typed: string, signal: AbortSignal): Promise<Suggestion[]> {
    const { items } = await get<{ items: { path: string; folder: boolean }[] }>(
      "/suggestions/paths",
      { typed },
      signal,
    );
    return items.map(({ path, folder }) =>
      folder ? { text: path.replace(/\/?$/, "/"), Icon: Folder } : { text: path, Icon: FileAudio },
    );
  },
  async script(typed: string, signal: AbortSignal): Promise<Suggestion[]> {
    const { items } = await get<{ items: string[] }>("/suggestions/scripts", {}, signal);
    return items.filter((name) => name.includes(typed)).map((text) => ({ text, Icon: FileCode }));
  },
};

/** A text input that offers paths or scripts. Choosing a folder goes on inside it. */
export function SuggestingInput({
  control,
  value,
  onChange,
  source,
}: InputProps & { source: keyof typeof SOURCES }) {
  const text = textOf(value);
  const [open, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const query = useQuery(async (signal) => (open ? SOURCES[source](text, signal) : []), {
    key: `${open} ${text}`,
    delayMs: TYPING_MS,
  });
  const suggestions = open ? (query.data ?? []).filter((offered) => offered.text !== text) : [];
  const listId = `${control.id}-list`;
  const activeId = suggestions[active] && `${listId}-${active}`;
  useEffect(() => {
    if (activeId) document.getElementById(activeId)?.scrollIntoView({ block: "nearest" });
  }, [activeId]);

  const write = (written: string, staysOpen: boolean): void => {
    onChange(written);
    setActive(-1);
    setOpen(staysOpen);
  };
  const choose = (chosen: Suggestion): void => write(chosen.text, chosen.Icon === Folder);

  function onKeyDown(event: KeyboardEvent): void {
    const chosen = suggestions[active];
    if (event.key === "ArrowDown") {
      setOpen(true);
      setActive(Math.min(active + 1, suggestions.length - 1));
    } else if (event.key === "ArrowUp") setActive(Math.max(active - 1, -1));
    else if (event.key === "Enter" && chosen) choose(chosen);
    else if (event.key === "Escape" && suggestions.length > 0) setOpen(false);
    else return;
    event.preventDefault();
  }

  return (
    <div class="combobox">
      <input
        {...control}
        role="combobox"
        aria-autocomplete="list"
        aria-expanded={suggestions.length > 0}
        aria-controls={listId}
        aria-activedescendant={activeId}
        autocomplete="off"
        autocapitalize="none"
        spellcheck={false}
        placeholder={source === "path" ? t("A path on the station's computer") : undefined}
        value={text}
        onInput={(event) => write(event.currentTarget.value, true)}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
        onKeyDown={onKeyDown}
      />
      <div
        id={listId}
        class="suggestions"
        role="listbox"
        tabIndex={-1}
        aria-label={t("Suggestions")}
        hidden={suggestions.length === 0}
        onMouseDown={(event) => event.preventDefault()}
      >
        {suggestions.map((suggestion, index) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the input has the focus, and takes the keys
          <div
            key={suggestion.text}
            id={`${listId}-${index}`}
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onClick={() => choose(suggestion)}
          >
            <suggestion.Icon />
            <span class="line">
              {suggestion.text.startsWith(text.replace(/[^/]*$/, ""))
                ? suggestion.text.slice(text.lastIndexOf("/") + 1)
                : suggestion.text}
            </span>
          </div>
        ))}
      </div>
    </div>
  );
}
