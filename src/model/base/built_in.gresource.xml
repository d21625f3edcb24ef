<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/aifmm/data">
    <file>aifmm.lesson</file>
    <file>glossary.ini</file>
    <file>presets.ini</file>
  </gresource>
</gresources>
