import type { Finding } from "../../shared/station/reports.js";

export function ok(check: string, message: string): Finding {
  return { check, level: "ok", message, remedy: null };
}

export function warning(check: string, message: string, remedy: string): Finding {
  return { check, level: "warning", message, remedy };
}

export function fault(check: string, message: string, remedy: string): Finding {
  return { check, level: "error", message, remedy };
}
