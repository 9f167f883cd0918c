import { CalendarClock } from "lucide-preact";
import { ApiError, call, messageOf } from "../api/client.js";
import { session } from "../api/session.js";
import type { Spec } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { fieldName } from "../text/names.js";
import { t, translated } from "../text/translate.js";
import { dayAndTime } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { Notice } from "../ui/states.js";
import { describeSchedule } from "./describe-schedule.js";

const TYPING_MS = 200;

function faultOf(error: unknown): string {
  const problem = error instanceof ApiError ? error.problems[0] : undefined;
  if (!problem) return messageOf(error);
  if (problem.message.startsWith("is required"))
    return t("Fill in the schedule to see when it rings.");
  return `${fieldName(problem.field.split(".")[1] ?? "")}: ${translated(problem.message)}`;
}

/** The schedule in words, and the rings that the server works out for it. */
export function NextRings({ spec }: { spec: Spec }) {
  const { nick, ...alarm } = spec;
  const { data, error } = useQuery(
    (signal) => call<{ rings: string[] }>("POST", "/rings", { alarm, count: 4 }, { signal }),
    {
      key: JSON.stringify(alarm),
      delayMs: TYPING_MS,
    },
  );
  const zone = session().settings.timezone.replaceAll("_", " ");
  return (
    <div class="next-rings" role="status" aria-label={t("Next rings")}>
      {error ? (
        <Notice tone="warn" icon={CalendarClock}>
          {faultOf(error)}
        </Notice>
      ) : (
        <Notice
          tone={data?.rings.length === 0 ? "warn" : "info"}
          icon={CalendarClock}
          title={describeSchedule(spec)}
        >
          {data?.rings.length === 0 && (
            <p>{t("It will not ring again: all of its times have passed.")}</p>
          )}
          <ol>
            {data?.rings.map((ring) => (
              <li key={ring}>
                <time dateTime={ring}>{dayAndTime(wallOf(ring))}</time>
              </li>
            ))}
          </ol>
          <p class="hint">{t("In station time, {zone}", { zone })}</p>
        </Notice>
      )}
    </div>
  );
}
