import { computed } from "@preact/signals";
import { CircleAlert, CircleCheck, RefreshCw, TriangleAlert } from "lucide-preact";
import { get } from "../api/client.js";
import type { Finding } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { sentence, t } from "../text/translate.js";
import { byteSize, listOf } from "../time/format.js";
import { tickMs } from "../time/station-time.js";
import { Badge } from "../ui/badge.js";
import { Card } from "../ui/page.js";
import { Await, Notice } from "../ui/states.js";
import { TaskButton } from "../ui/task-button.js";

const ROLES = ["scheduler", "worker", "player", "web"];
const LEASED_ROLES = ["scheduler", "player"];
const COUNTS = {
  waiting: t("Waiting"),
  active: t("Active"),
  delayed: t("Delayed"),
  failed: t("Failed"),
};
const LEVELS = {
  error: { tone: "bad", Icon: CircleAlert, name: t("Error") },
  warning: { tone: "warn", Icon: TriangleAlert, name: t("Warning") },
  ok: { tone: "good", Icon: CircleCheck, name: t("Fine") },
};

/** Nothing is pushed about processes and queues. */
const poll = computed(() => Math.floor(tickMs.value / 5000));

interface Process {
  id: string;
  host: string;
  pid: number;
  roles: string[];
  leases: string[];
  queues: string[];
  problems: string[];
}

interface System {
  processes: Process[];
  queues: ({ name: string } & Record<string, number>)[] | null;
  spool: { dir: string; files: number; bytes: number };
}

function ProcessRow({
  process: { host, pid, roles, leases, queues, problems },
}: {
  process: Process;
}) {
  const standsBy = (role: string): boolean => LEASED_ROLES.includes(role) && !leases.includes(role);
  return (
    <li>
      <div class="row-main stack tight">
        <p>
          <strong>{host}</strong> <span class="hint">PID {pid}</span>
        </p>
        <p class="row">
          {roles.map((role) => (
            <Badge key={role} tone={standsBy(role) ? "plain" : "good"}>
              {standsBy(role) ? `${role} · ${t("standing by")}` : role}
            </Badge>
          ))}
        </p>
        {queues.length > 0 && (
          <p class="hint">{t("Takes jobs from {queues}", { queues: listOf(queues) })}</p>
        )}
        {problems.map((problem) => (
          <p key={problem} class="error-text">
            {sentence(problem)}
          </p>
        ))}
      </div>
    </li>
  );
}

function Queues({ queues }: Pick<System, "queues">) {
  if (!queues)
    return (
      <Notice tone="bad">
        {t("Redis cannot be reached. The jobs are rebuilt when it is back.")}
      </Notice>
    );
  return (
    <Card flush title={t("Queues")}>
      <table class="table compact">
        <thead>
          <tr>
            <th>{t("Queue")}</th>
            {Object.values(COUNTS).map((name) => (
              <th key={name} class="number">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {queues.map((queue) => (
            <tr key={queue.name}>
              <td>{queue.name}</td>
              {Object.keys(COUNTS).map((count) => (
                <td key={count} class={queue[count] ? "number" : "number muted"}>
                  {queue[count]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}

function Doctor() {
  const doctor = useQuery((signal) => get<{ findings: Finding[] }>("/doctor", {}, signal));
  const order = Object.keys(LEVELS);
  return (
    <Card
      flush
      title={t("Check-up")}
      action={
        <TaskButton look="small" task={doctor.reload}>
          <RefreshCw />
          {t("Check again")}
        </TaskButton>
      }
    >
      <Await query={doctor}>
        {({ findings }) => (
          <ul class="rows">
            {findings
              .toSorted((a, b) => order.indexOf(a.level) - order.indexOf(b.level))
              .map(({ check, level, message, remedy }) => {
                const { tone, Icon, name } = LEVELS[level];
                return (
                  <li key={check + message}>
                    <Icon class={`toned ${tone}`} role="img" aria-label={name} />
                    <div class="row-main">
                      <strong>{sentence(check)}</strong>
                      <p class={level === "ok" ? "hint" : undefined}>{sentence(message)}</p>
                      {remedy && <p class="hint">{sentence(remedy)}</p>}
                    </div>
                  </li>
                );
              })}
          </ul>
        )}
      </Await>
    </Card>
  );
}

function Machinery({ system: { processes, queues, spool } }: { system: System }) {
  const absent = ROLES.filter((role) => !processes.some(({ roles }) => roles.includes(role)));
  return (
    <div class="stack">
      {absent.map((role) => (
        <Notice key={role} tone="bad">
          {t("No {role} is running. Start one with: rigira {role}", { role })}
        </Notice>
      ))}
      <Card flush title={t("Processes")}>
        <ul class="rows">
          {processes.map((process) => (
            <ProcessRow key={process.id} process={process} />
          ))}
        </ul>
      </Card>
      <Queues queues={queues} />
      <Card title={t("Spool")}>
        <dl class="facts">
          <dt>{t("Files")}</dt>
          <dd>
            {spool.files} · {byteSize(spool.bytes)}
          </dd>
          <dt>{t("Folder")}</dt>
          <dd>
            <code>{spool.dir}</code>
          </dd>
        </dl>
      </Card>
    </div>
  );
}

export function Health() {
  const system = useQuery((signal) => get<System>("/system", {}, signal), { revision: poll.value });
  return (
    <div class="columns even">
      <Doctor />
      <Await query={system}>{(data) => <Machinery system={data} />}</Await>
    </div>
  );
}
