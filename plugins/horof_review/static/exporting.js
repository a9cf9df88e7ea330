// Saving a document as a file.
import { ask, make, request } from "./common.js";
import { allSaved } from "./saving.js";

/** Gives its warnings. */
export async function download(key, format) {
  await allSaved();
  const response = await request(`/documents/${key}/export/${encodeURIComponent(format)}`);
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: decodeURIComponent(response.headers.get("X-File-Name")) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const ticket = response.headers.get("X-Warnings");
  return ticket ? ask(`/documents/warnings/${ticket}`) : [];
}
