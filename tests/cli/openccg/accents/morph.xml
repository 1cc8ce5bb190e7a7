<morph>
  <entry word="Ines" pos="Name"/>
  <entry word="rows" pos="V"/>
  <entry word="LL%" pos="Tone"/>
  <entry word="A-H*" stem="rheme" pos="Accent" coart="true" macros="@rheme"/>
  <entry word="A-L+H*" stem="theme" pos="Accent" coart="true" macros="@theme"/>
  <entry word="G-point" stem="point" pos="Gesture" coart="true"/>
  <macro name="@rheme"><fs id="1"><feat a="info"><lf><prop n="rheme"/></lf></feat></fs></macro>
  <macro name="@theme"><fs id="1"><feat a="info"><lf><prop n="theme"/></lf></feat></fs></macro>
</morph>
