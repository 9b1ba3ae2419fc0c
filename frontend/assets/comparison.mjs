// The comparison page: its view survives a reload.

import { keepInAddress } from "./page.mjs";

(window.dash_clientside ??= {}).comparison = {
  keepView(layer, split) {
    keepInAddress({ layer: layer === "links" ? null : layer, split: split === "1" ? null : split });
  },
};
