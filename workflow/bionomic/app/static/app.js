// Conveniences only: every page also works without a script.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// A file may be dropped anywhere on its box. One that is too large is refused before it is sent.
for (const box of all(".drop")) {
  const input = box.querySelector("input");
  const check = () => {
    const large = [...input.files].find((file) => file.size > Number(input.dataset.most));
    const fault = document.getElementById(input.getAttribute("aria-describedby"));
    fault.textContent = large ? input.dataset.tooLarge.replace("{name}", () => large.name) : "";
    if (large) input.value = "";
  };
  input.addEventListener("change", check);
  box.addEventListener("dragover", (event) => {
    event.preventDefault();
    box.classList.add("over");
  });
  box.addEventListener("dragleave", () => box.classList.remove("over"));
  box.addEventListener("drop", (event) => {
    event.preventDefault();
    box.classList.remove("over");
    input.files = event.dataTransfer.files;
    check();
  });
}

// A second click would make a second study, or start the run again.
for (const form of all("form[method=post]")) {
  form.addEventListener("submit", (event) => {
    if (form.classList.contains("sent")) event.preventDefault();
    form.classList.add("sent");
  });
  window.addEventListener("pageshow", () => form.classList.remove("sent"));
}

// An answer such as "All together" goes with no other.
const answers = all("input[type=checkbox][name=answer]");
for (const ticked of answers) {
  ticked.addEventListener("change", () => {
    const clashes = (other) => "alone" in ticked.dataset || "alone" in other.dataset;
    for (const other of answers) if (other !== ticked && clashes(other)) other.checked = false;
  });
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
for (const search of all(".search")) {
  search.hidden = false;
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  search.addEventListener("input", (event) => {
    const words = folded(event.target.value).split(/\s+/);
    for (const choice of all(".long .choice")) {
      choice.hidden = !words.every((word) => folded(choice.textContent).includes(word));
    }
  });
}

// What is typed is kept as it is typed, and the cost's share of revenue comes back.
for (const form of all("form[data-typed]")) {
  let latest = Promise.resolve();
  let isWaiting = false;
  const send = async () => {
    isWaiting = false;
    const share = document.getElementById("share");
    try {
      const reply = await fetch(form.dataset.typed, { method: "POST", body: new FormData(form) });
      share.textContent = (await reply.json()).share;
    } catch {
      share.textContent = "";
    }
  };
  form.addEventListener("input", () => {
    if (!isWaiting) latest = latest.then(send);
    isWaiting = true;
  });
}

// The brief is put in as soon as it is ready. At the end only the links change, so that the reader
// keeps their place.
async function refresh() {
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  const both = document.querySelector("article") && page.querySelector("article");
  const part = both ? "state" : "main";
  document.getElementById(part).replaceChildren(...page.getElementById(part).childNodes);
}

async function follow() {
  for (let running; (running = document.querySelector("[data-progress]")); ) {
    const hasBrief = Boolean(document.querySelector("article"));
    await new Promise((resolve) => setTimeout(resolve, hasBrief ? 500 : 150));
    const state = await (await fetch(running.dataset.progress)).json();
    if (!state.is_running || (state.has_brief && !hasBrief)) await refresh();
    else if (state.total) Object.assign(running.querySelector("progress"), { max: state.total, value: state.done });
  }
}
follow().catch(() => location.reload());
