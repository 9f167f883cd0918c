// The inputs for single values. Each takes a value as it was written, and changes it only when typed in.
import type { InputHTMLAttributes } from "preact";
import { useState } from "preact/hooks";
import { t } from "../text/translate.js";
import { WEEKDAYS, weekdayName } from "../time/format.js";
import { localText, wallOfWritten } from "../time/station-time.js";
import type { Control } from "./field.js";
import { isBlank, isSame, linesOf } from "./spec.js";

export interface InputProps {
  control: Partial<Control> & { "aria-label"?: string };
  value: unknown;
  onChange(value: unknown): void;
}

/** Keeps what was typed, such as a blank line, for as long as it still means `value`. */
export function useDraft<Draft>(
  { value, onChange }: Pick<InputProps, "value" | "onChange">,
  show: (value: unknown) => Draft,
  read: (draft: Draft) => unknown,
): [Draft, (draft: Draft) => void] {
  const [typed, setTyped] = useState<{ draft: Draft; meant: unknown }>();
  const stands = typed && (isSame(typed.meant, value) || (isBlank(typed.meant) && isBlank(value)));
  const change = (draft: Draft): void => {
    const meant = read(draft);
    setTyped({ draft, meant });
    onChange(meant);
  };
  return [stands ? typed.draft : show(value), change];
}

export function textOf(value: unknown): string {
  return String(value ?? "");
}

type Attributes = Pick<
  InputHTMLAttributes,
  "placeholder" | "autocomplete" | "class" | "spellcheck" | "autofocus"
>;

export function TextInput({ control, value, onChange, ...rest }: InputProps & Attributes) {
  return (
    <input
      autocomplete="off"
      {...control}
      {...rest}
      value={textOf(value)}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function PasswordInput({ control, value, onChange }: InputProps) {
  return (
    <input
      type="password"
      autocomplete="new-password"
      {...control}
      value={textOf(value)}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** What is not a number is passed on as text, for the server to read or to explain. */
export function NumberInput({ placeholder, ...props }: InputProps & { placeholder?: string }) {
  const [text, setText] = useDraft(props, textOf, (typed) =>
    /^-?\d+(\.\d+)?$/.test(typed) ? Number(typed) : typed,
  );
  return (
    <TextInput
      control={props.control}
      placeholder={placeholder}
      value={text}
      onChange={(typed) => setText(textOf(typed))}
    />
  );
}

/** Seconds as `1h 30m`, which the server reads back to the same. Other text stays as it was written. */
export function durationText(value: unknown): string {
  const seconds = /^\d+$/.test(textOf(value)) ? Number(value) : 0;
  if (seconds === 0) return textOf(value);
  const parts = {
    d: seconds / 86_400,
    h: (seconds / 3600) % 24,
    m: (seconds / 60) % 60,
    s: seconds % 60,
  };
  return Object.entries(parts)
    .flatMap(([unit, amount]) => (amount >= 1 ? `${Math.floor(amount)}${unit}` : []))
    .join(" ");
}

export function DurationInput({ placeholder, ...props }: InputProps & { placeholder?: string }) {
  const [text, setText] = useDraft(props, durationText, (typed) => typed);
  return (
    <TextInput
      control={props.control}
      placeholder={placeholder || t("such as 90s, 30m or 1h")}
      value={text}
      onChange={(typed) => setText(textOf(typed))}
    />
  );
}

export function InstantInput({ control, value, onChange }: InputProps) {
  const wallMs = wallOfWritten(value);
  const [text, setText] = useDraft(
    { value, onChange },
    () => (wallMs === undefined ? "" : localText(wallMs)),
    (typed) => typed,
  );
  return (
    <input
      type="datetime-local"
      step="1"
      max="8999-12-31T23:59"
      {...control}
      value={text}
      onInput={(event) => setText(event.currentTarget.value)}
    />
  );
}

export function TimeInput({ control, value, onChange }: InputProps) {
  const text = textOf(value)
    .trim()
    .replace(".", ":")
    .replace(/^(\d):/, "0$1:")
    .replace(/^24:/, "00:");
  return (
    <input
      type="time"
      {...control}
      value={text}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

function TextArea({
  control,
  draft: [text, setText],
}: Pick<InputProps, "control"> & { draft: [string, (text: string) => void] }) {
  return (
    <textarea
      class="code"
      spellcheck={false}
      {...control}
      value={text}
      onInput={(event) => setText(event.currentTarget.value)}
    />
  );
}

export function LinesInput(props: InputProps) {
  return (
    <TextArea
      control={props.control}
      draft={useDraft(props, (value) => linesOf(value).join("\n"), linesOf)}
    />
  );
}

function readHeaders(text: string): unknown {
  const pairs = linesOf(text).map(
    (line) =>
      /^([^:]*):?(.*)$/
        .exec(line)
        ?.slice(1)
        .map((part) => part.trim()) ?? [],
  );
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

export function HeadersInput(props: InputProps) {
  const show = (value: unknown): string =>
    Object.entries(value ?? {})
      .map((pair) => pair.join(": "))
      .join("\n");
  return <TextArea control={props.control} draft={useDraft(props, show, readHeaders)} />;
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** For a plugin's field of a shape that has no input of its own. */
export function JsonInput(props: InputProps) {
  return (
    <TextArea
      control={props.control}
      draft={useDraft(props, (value) => JSON.stringify(value, null, 2) ?? "", readJson)}
    />
  );
}

export function SelectInput({
  control,
  value,
  onChange,
  options,
}: InputProps & { options: [value: unknown, name: string][] }) {
  const all = options.some(([option]) => option === value)
    ? options
    : [...options, [value, textOf(value)] as const];
  return (
    <select
      {...control}
      value={textOf(value)}
      onChange={(event) => onChange(all[event.currentTarget.selectedIndex]?.[0])}
    >
      {all.map(([option, name]) => (
        <option key={textOf(option)} value={textOf(option)}>
          {name}
        </option>
      ))}
    </select>
  );
}

/** No days means every day, so the last one cannot be taken away. */
export function weekdaysOf(written: unknown): number[] {
  const given = [written ?? []].flat().map(Number);
  const days = WEEKDAYS.filter((day) => given.includes(day));
  return days.length > 0 ? days : WEEKDAYS;
}

export function WeekdaysInput({ value, onChange }: Omit<InputProps, "control">) {
  const days = weekdaysOf(value);
  const toggle = (toggled: number, input: HTMLInputElement): void => {
    const chosen = WEEKDAYS.filter((day) => days.includes(day) !== (day === toggled));
    if (chosen.length === 0) input.checked = true;
    else onChange(chosen.length === WEEKDAYS.length ? [] : chosen);
  };
  return (
    <div class="chips">
      {WEEKDAYS.map((day) => (
        <label key={day}>
          <input
            type="checkbox"
            aria-label={weekdayName(day, "long")}
            checked={days.includes(day)}
            onChange={(event) => toggle(day, event.currentTarget)}
          />
          {weekdayName(day)}
        </label>
      ))}
    </div>
  );
}
