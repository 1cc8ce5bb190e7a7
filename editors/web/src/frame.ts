// In the panel's frame: what VS Code would give the page.

import type { Bridge } from "./panel";

Object.assign(window, { acquireVsCodeApi: () => (window.frameElement as unknown as { bridge: Bridge }).bridge });
