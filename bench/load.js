// A process of its own that loads a station: `origin` serves slow downloads, `api URL` sends requests.
// It ends when its standard input does.
import { createServer } from "node:http";
import { setTimeout as delay } from "node:timers/promises";

const [mode, url] = process.argv.slice(2);
process.stdin.on("end", () => process.exit()).resume();

if (mode === "origin") {
  // Each download is a 500 MB WAV file at 2 MB/s.
  const header = Buffer.from(
    "52494646ffffff7f57415645666d7420100000000100020044ac000010b102000400100064617461ffffff7f",
    "hex",
  );
  const chunk = Buffer.alloc(40_000);
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-length": 500e6 }).write(header);
    const sending = setInterval(() => response.write(chunk), 20);
    response.on("close", () => clearInterval(sending));
  });
  server.listen(0, "127.0.0.1", () => console.log(server.address().port));
} else {
  // Four clients, each asking again 50 ms after an answer.
  const paths = [
    "now",
    "alarms?limit=100",
    "occurrences?limit=100",
    "history?limit=100&order=desc",
  ];
  console.log("started");
  await Promise.all(
    paths.map(async (path) => {
      for (let sent = 0; sent < 20_000; sent++) {
        await (await fetch(`${url}/api/v1/${path}`)).arrayBuffer();
        await delay(50);
      }
    }),
  );
}
