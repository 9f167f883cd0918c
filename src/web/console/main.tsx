import "./styles/base.css";
import "./styles/layout.css";
import "./styles/parts.css";
import "./styles/forms.css";
import { render } from "preact";
import { App } from "./shell/app.js";
import { applyTheme } from "./shell/preferences.js";

applyTheme();
render(<App />, document.body);
