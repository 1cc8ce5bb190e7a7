declare module "cgc-wasm" {
  export const initSync: import("./serve").Bindings["initSync"];
  export const Server: import("./serve").Bindings["Server"];
}
