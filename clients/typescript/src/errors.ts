import type { components } from "./schema.js";

type Problem = components["schemas"]["Problem"];

/** The server, or a proxy before it, answered with an error. The message is the problem's detail. */
export class FecdError extends Error {
  override readonly name = "FecdError";
  /** The problem's name, such as `uncorrectable`; `about:blank` if the reply was not fecd's. */
  readonly kind: string;

  constructor(readonly problem: Problem) {
    super(problem.detail);
    this.kind = problem.type.replace("/problems/", "");
  }

  static async from(reply: Response): Promise<FecdError> {
    if (reply.headers.get("content-type") === "application/problem+json") {
      return new FecdError(await reply.json());
    }
    const { status, statusText: title } = reply;
    const detail = `${status} ${title}: ${(await reply.text()).slice(0, 200)}`;
    return new FecdError({ type: "about:blank", title, status, detail });
  }
}
