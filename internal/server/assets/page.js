import { showDecoders } from "./decoders.js";
import { showFigures } from "./figures.js";
import { updateForm } from "./form.js";
import { watchLive } from "./live.js";
import { showReadiness, showSilence } from "./state.js";

watchLive({
  onAnswer(live) {
    showFigures(live);
    showDecoders(live);
    updateForm(live);
    showReadiness(live);
  },
  onSilence: showSilence,
});
