// Signing in with a user's password or with a token, signing out, and what the role may see.

import { call } from "./api.js";
import { field, form, submitButton } from "./controls.js";
import { byId, html } from "./dom.js";
import { hasStore, may, node, poll } from "./node.js";

let hasTriedToken = false;

async function signIn({ user }) {
  const input = byId("sign-in").elements.token, secret = input.value;
  input.value = "";
  const session = user && await call("POST", "session", { user, password: secret });
  sessionStorage.setItem("token", user ? session.token : secret.trim());
  if (user) sessionStorage.setItem("who", `${session.user}, ${session.role}`);
  hasTriedToken = !user;
  // What the last user was shown may be more than this one's role allows.
  if (node.session) location.reload();
  else await poll();
}

// The page is loaded anew, so that nothing that was shown stays.
async function signOut() {
  await call("DELETE", "session", undefined, { seconds: 4 }).catch(() => {});
  sessionStorage.clear();
  location.reload();
}

export const isSignedOut = () => node.failure?.status === 401;

export function showSession() {
  const hasToken = Boolean(sessionStorage.getItem("token")), wasHidden = byId("gate").hidden;
  const user = sessionStorage.getItem("who")?.replace(/, \w+$/, "");
  byId("gate").hidden = !isSignedOut();
  if (isSignedOut() && wasHidden) {
    byId("question")?.close();
    byId("sign-in").elements.user.focus();
  }
  if (isSignedOut() && hasTriedToken && !hasToken) {
    byId("sign-in-note").replaceChildren(html("div.failure", "the token is wrong"));
  }
  hasTriedToken &&= hasToken && isSignedOut();
  byId("signed-in").hidden = !hasToken || isSignedOut();
  byId("who").textContent = [user, node.session?.role].filter(Boolean).join(", ");
  // The style sheet hides each element whose `data-needs` is not among these.
  document.body.dataset.has = [...["operate", "provision"].filter(may), hasStore() ? "store" : ""].join(" ");
}

export function startSession() {
  byId("gate").append(form("sign-in", signIn,
    field("User", "user", { autocomplete: "username", autocapitalize: "none" }),
    field("Password, or a token with no user", "token", { type: "password", autocomplete: "current-password", required: true }),
    submitButton("Sign in")));
  byId("sign-out").addEventListener("click", signOut);
}
