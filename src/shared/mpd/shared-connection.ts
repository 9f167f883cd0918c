import type { MpdAddress } from "./address.js";
import { MpdConnection } from "./connection.js";

/** One connection for many readers, opened when first needed and again after it is lost. */
export class SharedConnection {
  #opening: Promise<MpdConnection> | undefined;

  constructor(private readonly address: MpdAddress) {}

  get(): Promise<MpdConnection> {
    if (!this.#opening) {
      const forget = (): void => {
        this.#opening = undefined;
      };
      this.#opening = MpdConnection.open(this.address);
      this.#opening.then((connection) => connection.closed).then(forget, forget);
    }
    return this.#opening;
  }

  async close(): Promise<void> {
    await this.#opening?.then((connection) => connection.close()).catch(() => {});
  }
}
