import "./curves.js";
import "./files.js";
import { $, onSubmit } from "./page.js";
import { start } from "./words.js";

onSubmit($("key-form"), () => {
  $("key-form").hidden = true;
  start();
});
start();
