// One kind of alarm, one kind of action and one filter. Load it with
// RIGIRA_PLUGINS=/path/to/station-plugin.mjs
import { join } from "node:path";

export default ({ z, definePlugin, listField, instantField, pathField, epochMsOf, pass, drop }) =>
  definePlugin({
    alarms: [
      {
        name: "dates",
        description: "Rings at each of the given times",
        schema: z.object({ times: listField(instantField).describe("When it rings") }),
        rings({ times }, zone) {
          const ringsMs = times.map((time) => epochMsOf(time, zone)).sort((a, b) => a - b);
          return (afterMs) => ringsMs.find((ringMs) => ringMs > afterMs);
        },
      },
    ],
    actions: [
      {
        name: "today",
        description: "The file that is named for the day, such as 2030-01-31.mp3",
        schema: z.object({ folder: pathField.describe("Where the files are") }),
        onlyReads: () => true,
        async generate({ folder }, { add, airsAtMs, settings }) {
          const day = new Date(airsAtMs).toLocaleDateString("sv", { timeZone: settings.TIMEZONE });
          await add({ path: join(folder, `${day}.mp3`) });
        },
      },
    ],
    filters: [
      {
        name: "maxlength",
        description: "Drops an event that is too long",
        schema: z.object({ seconds: z.number().default(3600) }),
        check: ({ event }, { seconds }) =>
          event.durationSeconds > seconds ? drop(`it is longer than ${seconds} s`) : pass(),
      },
    ],
  });
