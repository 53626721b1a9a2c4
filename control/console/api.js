// Calls the node's API.

import { html } from "./dom.js";

const NO_ANSWER = "the node does not answer";

// `path` is below /v1/. Parameters that are missing, empty or false are left out.
export function route(path, parameters) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value || value === 0));
  return `${path}?${String(query).replaceAll("+", "%20")}`;
}

// A refusal is thrown as an Error with the `status`, the `answer` and any `etag`.
export async function request(method, path, body, { headers = {}, seconds } = {}) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`v1/${path}`, {
    method,
    body: body instanceof Blob ? body : JSON.stringify(body),
    headers: token ? { ...headers, Authorization: `Bearer ${token}` } : headers,
    signal: seconds && AbortSignal.timeout(seconds * 1000),
  }).catch(() => {
    throw new Error(method === "GET" ? NO_ANSWER : `${NO_ANSWER}, so it is not known whether this was done`);
  });
  // A token that is refused is not sent again, so that it is logged only once.
  if (response.status === 401 && token === sessionStorage.getItem("token")) sessionStorage.clear();
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ error: `${response.status} ${response.statusText}` }));
  throw Object.assign(new Error(answer.error), { status: response.status, answer, etag: response.headers.get("ETag") });
}

export const call = async (...what) => (await request(...what)).json();

export async function download(path, name) {
  const href = URL.createObjectURL(await (await request("GET", path)).blob());
  html("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

// Answers may overtake each other. Each call of the result begins a turn, and gives a function that
// tells whether that turn is still the last.
export function turns() {
  let last = 0;
  return () => {
    const turn = ++last;
    return () => turn === last;
  };
}
