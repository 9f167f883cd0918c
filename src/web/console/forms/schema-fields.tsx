// Makes a form of a kind's JSON Schema. `format` says which input a field gets.
import type { ComponentChildren } from "preact";
import type { Spec } from "../api/types.js";
import { choiceName, fieldName, kindOf } from "../text/names.js";
import { t, translated } from "../text/translate.js";
import { Switch } from "../ui/switch.js";
import { OptionalAudio } from "./audio-editor.js";
import { Field, pathOf } from "./field.js";
import { FiltersEditor } from "./filters-editor.js";
import {
  DurationInput,
  durationText,
  HeadersInput,
  type InputProps,
  InstantInput,
  JsonInput,
  LinesInput,
  NumberInput,
  PasswordInput,
  SelectInput,
  TextInput,
  TimeInput,
  textOf,
  WeekdaysInput,
} from "./inputs.js";
import type { Schema } from "./kinds.js";
import { ListInput } from "./list-input.js";
import { withFields } from "./spec.js";
import { SuggestingInput } from "./suggesting-input.js";
import { UploadButton } from "./upload-button.js";

const WIDE_FORMATS = ["path", "url", "lines", "headers", "cron"];

/** For the descriptions that only repeat their label, or are meant for those who write JSON. */
const HINTS = new Map([
  ["When it rings", ""],
  ["How many to take", ""],
  ["The days on which it rings: 1 is Monday, 7 is Sunday. None means every day", ""],
  ["Feed order (none), newest first (date), shortest first (duration), or random", ""],
  ["From the top (all), on from what aired last (sequential), or at random (shuffle)", ""],
  ["Its arguments: a list, or text with ; between them", ""],
  ["With wait: how long before it cuts in", t("After this long it fades out the song and starts.")],
  [
    "Times to leave out: cron expressions, dates, or dates with a time",
    t("One a line: a date such as 2030-12-25, a date with a time, or a cron expression."),
  ],
  ["More request headers, such as an API key", t("One a line, as Name: value")],
]);

/** A nullable field is shown as the type that it has when it is not null. */
function plain(schema: Schema): Schema {
  const choices = schema.anyOf?.filter(({ type }) => type !== "null") ?? [];
  return choices.length === 1 ? { ...choices[0], ...schema } : schema;
}

function typesOf(schema: Schema): string[] {
  return [schema.type ?? []].flat().filter((type) => type !== "null");
}

function isScalar(schema: Schema): boolean {
  const types = typesOf(schema);
  return types.length > 0 && types.every((type) => ["string", "number", "integer"].includes(type));
}

function inputFor(schema: Schema, props: InputProps): ComponentChildren {
  const placeholder = textOf(schema.default);
  if (schema.enum) {
    const options = schema.enum.map((option): [unknown, string] => [
      option,
      choiceName(String(option)),
    ]);
    if (schema.default === undefined) options.unshift([undefined, t("As usual")]);
    return (
      <SelectInput
        {...props}
        value={props.value || (schema.default ?? props.value)}
        options={options}
      />
    );
  }
  switch (schema.format) {
    case "path":
    case "script":
      return <SuggestingInput {...props} source={schema.format} />;
    case "instant":
      return <InstantInput {...props} />;
    case "time-of-day":
      return <TimeInput {...props} />;
    case "duration":
      return <DurationInput {...props} placeholder={durationText(schema.default)} />;
    case "integer":
      return <NumberInput {...props} placeholder={placeholder} />;
    case "password":
      return <PasswordInput {...props} />;
    case "lines":
      return <LinesInput {...props} />;
    case "headers":
      return <HeadersInput {...props} />;
    case "cron":
      return <TextInput {...props} class="code" spellcheck={false} placeholder="0 8,13 * * 1-5" />;
    case "url":
      return <TextInput {...props} spellcheck={false} placeholder="https://" />;
  }
  if (!isScalar(schema)) return <JsonInput {...props} />;
  const Input = typesOf(schema).includes("string") ? TextInput : NumberInput;
  return <Input {...props} placeholder={placeholder} />;
}

interface FieldProps {
  name: string;
  schema: Schema;
  path: string;
  spec: Spec;
  onChange(spec: Spec): void;
}

function SchemaField({ name, schema, path, spec, onChange }: FieldProps) {
  const label =
    schema.title ?? (name === "start" && schema.format === "integer" ? t("Skip") : fieldName(name));
  const { description = "" } = schema;
  const hint = HINTS.get(description) ?? translated(description);
  const value = spec[name];
  const change = (changed: unknown): void => onChange(withFields(spec, { [name]: changed }));
  const about = { path: pathOf(path, name), label, hint };
  const items = schema.items && plain(schema.items);

  if (schema.format === "audiospec")
    return <OptionalAudio {...about} value={value} onChange={change} />;
  if (schema.format === "filters")
    return <FiltersEditor path={about.path} value={value} onChange={change} />;
  if (name === "weekdays" && items?.maximum === 7)
    return (
      <Field {...about} group whole>
        {() => <WeekdaysInput value={value} onChange={change} />}
      </Field>
    );
  if (typesOf(schema).join() === "boolean") {
    return (
      <Field {...about} group>
        {(control) => (
          <Switch
            bare
            label={label}
            describedBy={control["aria-describedby"]}
            checked={Boolean(value ?? schema.default)}
            onChange={change}
          />
        )}
      </Field>
    );
  }
  if (items && isScalar(items)) {
    const entries = name === "args" && typeof value === "string" ? value.split(";") : value;
    return (
      <Field {...about} group whole>
        {(control) => (
          <ListInput
            label={label}
            control={control}
            value={entries}
            onChange={change}
            entry={(props) => inputFor(items, props)}
          >
            {kindOf(spec) === "static" && (
              <UploadButton onStored={(stored) => change([value || [], stored].flat())} />
            )}
          </ListInput>
        )}
      </Field>
    );
  }
  return (
    <Field {...about} whole={WIDE_FORMATS.includes(schema.format ?? "") || !isScalar(schema)}>
      {(control) => inputFor(schema, { control, value, onChange: change })}
    </Field>
  );
}

/** The inputs for the fields in `names`. The spec's other fields pass through untouched. */
export function SchemaFields({
  schema,
  names,
  ...rest
}: Omit<FieldProps, "name" | "schema"> & { schema: Schema | undefined; names: string[] }) {
  return (
    <div class="fields">
      {names.map((name) => {
        const field = schema?.properties?.[name];
        return (
          field && (
            <SchemaField
              key={`${kindOf(rest.spec)} ${name}`}
              name={name}
              schema={plain(field)}
              {...rest}
            />
          )
        );
      })}
    </div>
  );
}
