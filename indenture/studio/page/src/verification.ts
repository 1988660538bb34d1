// The result of `verify`, in words. They claim only what was compared.

import { counted } from "./dom";
import type { Counterexample, Side, Verification } from "./shapes";

export interface Verdict {
  tone: "good" | "caution" | "bad";
  words: string;
}

const SIDES: Record<Side, string> = { source: "the text", simulator: "the simulator", evm: "the EVM" };

export function verdictOf(result: Verification): Verdict {
  if (result.counterexample) return { tone: "bad", words: difference(result.counterexample, result.seed) };
  if (result.deal_refusal) {
    return { tone: "bad", words: `The agreement is refused on this deal's terms: ${result.deal_refusal}.` };
  }
  if (result.never_started !== null) {
    return { tone: "bad", words: `Nothing was verified, because the agreement is refused: ${result.never_started}.` };
  }
  const isWhole = result.judged_steps > 0 && total(result.unjudged_steps) === 0 && !noClauseRan(result);
  return { tone: isWhole ? "good" : "caution", words: agreement(result) };
}

function noClauseRan({ coverage }: Verification): boolean {
  return coverage.clauses.total > 0 && coverage.clauses.covered === 0;
}

function difference(found: Counterexample, seed: number): string {
  const fault = found.evm?.fault;
  if (fault) return `The EVM cannot take step ${found.step}, with seed ${seed}: ${fault}.`;
  const valueOn = (side: Side, key: string) => `${JSON.stringify(found[side]?.[key] ?? null)} by ${SIDES[side]}`;
  const [one, other] = found.sides;
  const details = found.differs.map((key) => `${key} is ${valueOn(one, key)}, and ${valueOn(other, key)}`);
  const sides = `${SIDES[one]} and ${SIDES[other]}`.replace(/^t/, "T");
  return `${sides} differ at step ${found.step}, with seed ${seed}: ${details.join("; ")}.`;
}

function agreement(result: Verification): string {
  const { judged_steps, unjudged_steps, excused_refusals, runs_not_started, coverage } = result;
  const sides = judged_steps > 0 ? "the text, the simulator and the EVM" : "the simulator and the EVM";
  const sentences = [
    `No difference between ${sides} in ${counted(result.runs, "run")} and ${counted(result.steps, "step")}.`,
    `They covered ${coverage.covered} of ${coverage.total} clauses and branches.`,
  ];
  if (noClauseRan(result)) sentences.push("No clause ran, so only refusals were tested.");
  if (runs_not_started > 0) {
    sentences.push(`${counted(runs_not_started, "more run")} did not start, because the agreement was refused.`);
  }
  if (judged_steps === 0) sentences.push("No step was compared with the text itself.");
  if (total(unjudged_steps) > 0) {
    sentences.push(`The text's semantics could not judge ${byReason(unjudged_steps)}.`);
  }
  if (total(excused_refusals) > 0) {
    sentences.push(`At a limit of the chain, the contract refused ${byReason(excused_refusals)} that the text allows.`);
  }
  sentences.push("This is testing, not proof.");
  return sentences.join(" ");
}

function total(counts: Record<string, number>): number {
  return Object.values(counts).reduce((sum, each) => sum + each, 0);
}

function byReason(counts: Record<string, number>): string {
  const reasons = Object.entries(counts).map(([reason, count]) => `${reason}: ${count.toLocaleString("en")}`);
  return `${counted(total(counts), "step")} (${reasons.join("; ")})`;
}
