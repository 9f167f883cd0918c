// Runs in the servers' network namespace, and passes each PORT=SOCKET on to that unix socket.
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";

for (const [port, path] of process.argv.slice(2).map((pair) => pair.split("="))) {
  const server = createServer({ noDelay: true }, (client) =>
    pipeline(client, connect(path), client, () => {}),
  );
  await new Promise((resolve) => server.listen(Number(port), resolve));
}
console.log("listening");
process.stdin.on("end", () => process.exit()).resume();
