import { execFile } from "node:child_process";

/**
 * Tells systemd how far the service is. Node has no unix datagram sockets, so `systemd-notify`
 * sends it, and the unit needs `NotifyAccess=all`.
 */
export async function notifySystemd(state: "READY=1" | "STOPPING=1"): Promise<void> {
  if (!process.env.NOTIFY_SOCKET) return;
  await new Promise<void>((resolve) => {
    execFile("systemd-notify", [state], { timeout: 10_000 }, (error) => {
      if (error) process.emitWarning(`could not tell systemd ${state}: ${error.message.trim()}`);
      resolve();
    });
  });
}
