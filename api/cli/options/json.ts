export const JSON_OPTION = {
  json: { type: "boolean", describe: "Print the result as one JSON object" },
} as const;
