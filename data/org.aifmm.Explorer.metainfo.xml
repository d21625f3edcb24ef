<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.aifmm.Explorer</id>
  <name>AIFMM Explorer</name>
  <summary>Step through a fast direct solver for dense matrices</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT AND GPL-3.0-or-later</project_license>
  <description>
    <p>
      The algebraic inverse fast multipole method factors dense matrices whose entries belong to pairs of
      points. The explorer runs the real solver one event at a time, and shows its tree, its matrix and its
      graph as far fill-ins are created, compressed and redirected.
    </p>
    <p>The same solver also does the work itself:</p>
    <ul>
      <li>Maps of your own measurements, with their uncertainty, by kriging</li>
      <li>Comparisons with HODLR, GMRES and dense elimination</li>
      <li>Scattering of waves by a medium in the plane</li>
    </ul>
  </description>
  <launchable type="desktop-id">org.aifmm.Explorer.desktop</launchable>
  <provides>
    <binary>aifmm-explorer</binary>
    <binary>aifmm</binary>
    <library>libaifmm.so.0</library>
  </provides>
  <releases>
    <release version="0.1.0" date="2026-12-24"/>
  </releases>
  <content_rating type="oars-1.1"/>
</component>
