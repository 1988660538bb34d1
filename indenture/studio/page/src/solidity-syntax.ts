// How the generated code is coloured.

import type { Highlighting } from "./shapes";

const KEYWORDS = `pragma contract interface enum struct event error mapping function constructor return returns if else
  for while break revert emit unchecked assembly try catch new delete public private external view pure payable memory
  calldata storage transient immutable constant indexed true false`;

export const SOLIDITY: Highlighting = {
  keywords: KEYWORDS.split(/\s+/),
  ignores_case: false,
  line_comments: ["//"],
  block_comments: [["/*", "*/"]],
  quotes: [['"', '"']],
  escape: "\\",
  patterns: [
    ["(?:u?int\\d*|bytes\\d*|address|bool|string)\\b", "type"],
    ["\\p{Lu}\\w*", "plain"],
  ],
};
