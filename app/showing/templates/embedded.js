// Within the local page: it keeps the view for the next report, and takes the files that are dropped here.

const tellPage = (message) => window.parent !== window && window.parent.postMessage(message, "*");

function keptView() {
  try {
    return JSON.parse(decodeURIComponent(location.hash.slice(1))) ?? {};
  } catch {
    return {};
  }
}

document.addEventListener("dragenter", () => tellPage({ dragging: true }));
