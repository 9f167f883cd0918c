import { ChevronRight } from "lucide-preact";
import { type ComponentChildren, createContext } from "preact";
import { useContext, useId, useLayoutEffect, useRef } from "preact/hooks";
import type { FieldProblem } from "../api/types.js";
import { sentence, t, translated } from "../text/translate.js";

/** What the server found wrong with the form. */
export const Problems = createContext<FieldProblem[]>([]);

function isAt({ field }: FieldProblem, path: string): boolean {
  return field === path || field.startsWith(`${path}.`);
}

export function pathOf(parent: string, name: string | number): string {
  return parent ? `${parent}.${name}` : String(name);
}

/** What ties an input to its label, its hint and its error. */
export interface Control {
  id: string;
  "aria-describedby": string | undefined;
  "aria-invalid": boolean;
}

interface Props {
  /** The field as the server names it in a problem, such as `actions.0.paths`. */
  path: string;
  label: string;
  hint?: string;
  /** Whether it holds several inputs, each with a name of its own. */
  group?: boolean;
  /** Whether it takes both columns. */
  whole?: boolean;
  children(control: Control): ComponentChildren;
}

export function Field({ path, label, hint, group, whole, children }: Props) {
  const id = useId();
  const messages = useContext(Problems)
    .filter((problem) => isAt(problem, path))
    .map(({ message }) =>
      message.startsWith("is required") ? t("This is needed") : sentence(translated(message)),
    );
  const error = [...new Set(messages)].join(". ");
  const note = error || hint;
  const noted = note && (
    <p id={`${id}-note`} class={error ? "error-text" : "hint"}>
      {note}
    </p>
  );
  // Below a list, the note would seem to be about its buttons.
  const isList = group && whole;
  const Wrapper = group ? "fieldset" : "div";
  return (
    <Wrapper class={whole ? "field whole" : "field"}>
      {group ? <legend>{label}</legend> : <label for={id}>{label}</label>}
      {isList && noted}
      {children({
        id,
        "aria-describedby": note ? `${id}-note` : undefined,
        "aria-invalid": error !== "",
      })}
      {!isList && noted}
    </Wrapper>
  );
}

interface MoreProps {
  label: string;
  /** The fields inside. It opens by itself when one of them is at fault. */
  paths: string[];
  startsOpen?: boolean;
  children: ComponentChildren;
}

export function More({ label, paths, startsOpen, children }: MoreProps) {
  const element = useRef<HTMLDetailsElement>(null);
  const atFault = useContext(Problems).some((problem) => paths.some((path) => isAt(problem, path)));
  const mustOpen = useRef(startsOpen);
  useLayoutEffect(() => {
    if (element.current && (atFault || mustOpen.current)) element.current.open = true;
    mustOpen.current = false;
  }, [atFault]);
  return (
    <details class="more" ref={element}>
      <summary>
        <ChevronRight />
        {label}
      </summary>
      {children}
    </details>
  );
}
