// Where drafts are kept: in this browser, apart for each user, for a week. See docs/forms.md.

const DRAFT_LIFE_MS = 7 * 24 * 3600 * 1000;
const CARRIED_MS = 3600 * 1000;

/**
 * A draft is { at, page, title, fields, key, sent }. `key` is the one-time key that it was last sent with, and
 * `sent` lists the fields that went. A field is { name, value, was, seen, carried }.
 */
const draftStore = {
  prefix: `draft ${visit.user}.${visit.joined} `,
  isOpen: Boolean(visit.user),

  // A browser may forbid storage or run out of it. The form then still works, and still warns on leaving.
  names() {
    try {
      return Object.keys(localStorage).filter((name) => name.startsWith("draft "));
    } catch {
      return [];
    }
  },

  ids() {
    return this.names().filter((name) => name.startsWith(this.prefix)).map((name) => name.slice(this.prefix.length));
  },

  read(id) {
    try {
      return { fields: {}, ...JSON.parse(localStorage.getItem(this.prefix + id)) };
    } catch {
      return { fields: {} };
    }
  },

  /** Reads the draft anew, since another tab may have added to it. One with no fields is removed. */
  change(id, edit) {
    if (!this.isOpen) return;
    const draft = this.read(id);
    edit(draft);
    try {
      if (Object.keys(draft.fields).length) localStorage.setItem(this.prefix + id, JSON.stringify(draft));
      else localStorage.removeItem(this.prefix + id);
    } catch (error) {
      console.warn("The draft was not kept.", error);
    }
  },

  remove(id) {
    this.change(id, (draft) => (draft.fields = {}));
  },

  /** Goes over every user's drafts, since one who never comes back would leave theirs for ever. */
  forgetOld() {
    for (const name of this.names()) {
      const at = Number(/"at":(\d+)/.exec(localStorage.getItem(name))?.[1]);
      if (!(Date.now() - at < DRAFT_LIFE_MS)) localStorage.removeItem(name);
    }
  },

  signOut() {
    for (const id of this.ids()) this.remove(id);
    otherTabs.postMessage({ signedOut: visit.user });
  },
};

/** A field that was on its way somewhere a moment ago comes back by itself. Any other is only offered. */
const isCarried = (field) => Date.now() - field.carried < CARRIED_MS;

// After signing out, a tab that is still open keeps nothing until its user has signed in again.
otherTabs.addEventListener("message", ({ data }) => {
  if (!visit.user) return;
  if (data.signedOut === visit.user) draftStore.isOpen = false;
  if (data.user === visit.user) draftStore.isOpen = true;
});
draftStore.forgetOld();
