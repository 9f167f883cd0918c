// The inputs of the two schedules that are stored as cron and shown without it.
import { Field } from "../forms/field.js";
import { SelectInput, TimeInput, WeekdaysInput } from "../forms/inputs.js";
import { ListInput } from "../forms/list-input.js";
import { t } from "../text/translate.js";
import type { Hourly, Weekly } from "./plain-cron.js";

interface Props<T> {
  value: T;
  onChange(value: T): void;
}

function numbered(count: number, name: (two: string) => string): [number, string][] {
  return Array.from({ length: count }, (_, number) => [
    number,
    name(String(number).padStart(2, "0")),
  ]);
}

function Days<T extends { weekdays: number[] }>({ value, onChange }: Props<T>) {
  return (
    <Field group whole path="alarm.weekdays" label={t("Days")}>
      {() => (
        <WeekdaysInput
          value={value.weekdays}
          onChange={(days) => onChange({ ...value, weekdays: [days].flat().map(Number) })}
        />
      )}
    </Field>
  );
}

export function WeeklyFields({ value, onChange }: Props<Weekly>) {
  return (
    <div class="fields">
      <Days value={value} onChange={onChange} />
      <Field group whole path="alarm.cron_format" label={t("Times")}>
        {(control) => (
          <ListInput
            inline
            label={t("Time")}
            control={control}
            value={value.times}
            onChange={(times) => onChange({ ...value, times: [times].flat().map(String) })}
            entry={(props) => <TimeInput {...props} />}
          />
        )}
      </Field>
    </div>
  );
}

export function HourlyFields({ value, onChange }: Props<Hourly>) {
  return (
    <div class="fields">
      <Days value={value} onChange={onChange} />
      <Field group whole path="alarm.cron_format" label={t("Minutes past the hour")}>
        {(control) => (
          <ListInput
            inline
            label={t("Minute")}
            control={control}
            value={value.minutes}
            onChange={(minutes) => onChange({ ...value, minutes: [minutes].flat().map(Number) })}
            entry={(props) => (
              <SelectInput {...props} options={numbered(60, (minute) => `:${minute}`)} />
            )}
          />
        )}
      </Field>
      <Field path="alarm.first_hour" label={t("From")}>
        {(control) => (
          <SelectInput
            control={control}
            value={value.firstHour}
            options={numbered(24, (hour) => `${hour}:00`)}
            onChange={(hour) => onChange({ ...value, firstHour: Number(hour) })}
          />
        )}
      </Field>
      <Field path="alarm.last_hour" label={t("To")}>
        {(control) => (
          <SelectInput
            control={control}
            value={value.lastHour}
            options={numbered(24, (hour) => `${hour}:59`)}
            onChange={(hour) => onChange({ ...value, lastHour: Number(hour) })}
          />
        )}
      </Field>
    </div>
  );
}
