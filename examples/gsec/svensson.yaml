format: 1
version: svensson
extends: gsec@v2.1
says: A Nelson-Siegel-Svensson curve in place of the spline

parameters:
  min_inputs: {value: 6}

changes:
  - {replace: fitted.spline.model, with: svensson}
  - {remove: fitted.spline.assumption}
