import type { Store } from "../shared/station/station.js";
import type { Tools } from "../web/api/operation.js";

/** Gives the web role the work that needs other roles' logic. Each is loaded when first used. */
export function webTools(store: Store): Tools {
  return {
    async simulate(request) {
      const { simulate } = await import("./simulation/simulate.js");
      return simulate(store, request);
    },
    async diagnose() {
      const { diagnose } = await import("./diagnosis/diagnose.js");
      return diagnose(store);
    },
    async tryAction(spec, signal) {
      const { previewAudio } = await import("./preview-audio.js");
      return previewAudio(store, spec, signal);
    },
  };
}
