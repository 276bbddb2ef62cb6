"use strict";
// Two things that uPlot reads as it loads.

// Saved figures should be sharp on any screen.
window.devicePixelRatio = Math.max(2, window.devicePixelRatio);

// It fails on a system locale such as "en-US@posix", and the page is in English anyway.
Object.defineProperty(navigator, "language", { value: "en" });
