import "./curves.js";
import { take } from "./files.js";
import { $, onSubmit } from "./page.js";
import { start } from "./words.js";

onSubmit($("key-form"), () => {
  $("key-form").hidden = true;
  $("curves-error").textContent = "";
  start();
  take();
});
start();
