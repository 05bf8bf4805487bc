<?xml version="1.0" encoding="UTF-8"?>
<component type="addon">
  <id>org.gimp.GIMP.Plugin.DCT2net</id>
  <extends>org.gimp.GIMP</extends>
  <name>DCT2net</name>
  <summary>Remove noise from photographs</summary>
  <description>
    <p>
      Measures the noise of a photograph and removes it, with nothing to set. It keeps fine detail,
      mends hot pixels and banding, and denoises whole folders.
    </p>
  </description>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <!-- The project has no site of its own, so this is the paper on its method. -->
  <url type="homepage">https://arxiv.org/abs/2107.14803</url>
  <developer id="org.gimp.plugin.dct2net">
    <name>The DCT2net for GIMP authors</name>
  </developer>
  <releases>
    <release version="3.0.0" date="2027-01-02"/>
    <release version="2.1.0" date="2026-12-29"/>
    <release version="2.0.0" date="2026-12-24"/>
  </releases>
</component>
