import { useId } from "preact/hooks";

interface Props<T extends string> {
  label: string;
  showsLabel?: boolean;
  value: T;
  options: [value: T, name: string][];
  onChange(value: T): void;
}

/** A choice among a few, made of radio buttons so that the arrow keys work. */
export function Segmented<T extends string>({
  label,
  showsLabel,
  value,
  options,
  onChange,
}: Props<T>) {
  const name = useId();
  return (
    <fieldset class="field">
      <legend class={showsLabel ? undefined : "unseen"}>{label}</legend>
      <div class="segmented">
        {options.map(([option, text]) => (
          <label key={option}>
            <input
              type="radio"
              name={name}
              checked={option === value}
              onChange={() => onChange(option)}
            />
            {text}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
