// In milliseconds. A frozen process keeps its port open and answers nothing, so the page cannot wait for an error.
// It notices within interval + patience, which must stay under the 3 s that the manual promises.
const interval = 1000;
const patience = 1500;
const requestTimeout = 10_000;

async function ask() {
  const response = await fetch("v1/live", { signal: AbortSignal.timeout(requestTimeout) });
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

// Asks the server how it is, for as long as the page is open. onSilence is called when an answer is late or cannot
// be used. A late answer still counts when it comes.
export async function watchLive({ onAnswer, onSilence }) {
  for (;;) {
    const overdue = setTimeout(onSilence, patience);
    await ask().then(onAnswer).catch(onSilence);
    clearTimeout(overdue);
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}
