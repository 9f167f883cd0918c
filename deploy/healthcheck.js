// A container's health check. `http://HOST:PORT/PATH` must answer 200; a path must be MPD's socket.
import { once } from "node:events";
import { connect } from "node:net";

const [target] = process.argv.slice(2);
const healthy = target.startsWith("/")
  ? String(await once(connect(target), "data")).startsWith("OK MPD")
  : (await fetch(target)).ok;
process.exit(healthy ? 0 : 1);
