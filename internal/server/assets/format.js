export const count = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
export const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 }).format;
export const plural = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

export function duration(nanoseconds) {
  const milliseconds = Number((nanoseconds / 1e6).toPrecision(2));
  return milliseconds < 1000 ? `${rounded(milliseconds)} ms` : `${rounded(milliseconds / 1000)} s`;
}

// Gives the time of day, and the date too unless that is today's.
export function moment(date) {
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday ? date.toLocaleTimeString() : date.toLocaleString();
}
