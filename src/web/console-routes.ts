import { Router } from "express";
import type { Services } from "./api/operation.js";

/** The console's pages and files. */
export function consoleRouter({ gate }: Services): Router {
  return Router().get("/", async (request, response) => {
    await gate.admit(request, "viewer");
    response.redirect("api/v1/now");
  });
}
