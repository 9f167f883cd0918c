// Loaded with `node --expose-gc --import`. At SIGUSR2 it prints the heap that survives a collection.
process.on("SIGUSR2", () => {
  globalThis.gc();
  console.log(`heap ${process.memoryUsage().heapUsed}`);
});
