import { BellOff } from "lucide-preact";
import { revisions } from "../api/live.js";
import type { Alert } from "../api/types.js";
import { usePages } from "../api/use-pages.js";
import { alertName } from "../text/names.js";
import { sentence, t } from "../text/translate.js";
import { dayAndTime, lengthInWords } from "../time/format.js";
import { wallOf } from "../time/station-time.js";
import { Badge } from "../ui/badge.js";
import { Await, Empty, ShowMore } from "../ui/states.js";

function AlertRow({ alert: { kind, message, raised_at, recovered_at } }: { alert: Alert }) {
  const length =
    recovered_at && lengthInWords((Date.parse(recovered_at) - Date.parse(raised_at)) / 1000);
  return (
    <li>
      <div class="row-main">
        <strong>{alertName(kind)}</strong>{" "}
        <span class="muted">
          · {dayAndTime(wallOf(raised_at))}
          {length && ` · ${length}`}
        </span>
        <p>{sentence(message)}</p>
      </div>
      <Badge tone={length ? "good" : "bad"}>{length ? t("Over") : t("Open")}</Badge>
    </li>
  );
}

export function AlertLog() {
  const log = usePages<Alert>("/alerts", {}, revisions.alert.value);
  return (
    <Await query={log}>
      {(alerts) =>
        alerts.length === 0 ? (
          <Empty
            icon={BellOff}
            title={t("No alerts")}
            text={t("Dead air, missed events and low disk space would be listed here.")}
          />
        ) : (
          <>
            <ol class="rows">
              {alerts.map((alert) => (
                <AlertRow key={alert.id} alert={alert} />
              ))}
            </ol>
            <ShowMore more={log.more} />
          </>
        )
      }
    </Await>
  );
}
