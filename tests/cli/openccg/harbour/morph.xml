<morph>
  <entry word="sailor" pos="N" class="sailor" macros="@sg"/>
  <entry word="deck_hand" pos="N" class="sailor" macros="@sg"/>
  <entry word="sailors" stem="sailor" pos="N" class="sailor" macros="@pl"/>
  <entry word="boat" pos="N" class="boat" macros="@sg"/>
  <entry word="crate" pos="N" class="crate" macros="@sg"/>
  <entry word="crates" stem="crate" pos="N" class="crate" macros="@pl"/>
  <entry word="a" pos="Det" macros="@sg"/>
  <entry word="the" pos="Det"/>
  <entry word="[*NUM*]" pos="Det" macros="@pl"/>
  <entry word="drifts" stem="drift" pos="V" macros="@sg"/>
  <entry word="drift" pos="V" macros="@pl"/>
  <entry word="hauls" stem="haul" pos="V" macros="@sg"/>
  <entry word="haul" pos="V" macros="@pl"/>
  <entry word="stows" stem="stow" pos="V" macros="@sg" excluded="Loading.Particle"/>
  <entry word="up" pos="Prt"/>
  <entry word="aloft" pos="Prt"/>
  <entry word="down" pos="Prt"/>
  <entry word="never" pos="F"/>
  <entry word="and" pos="F"/>
  <entry word="." pos="F"/>
  <entry word="?" pos="F"/>
  <macro name="@sg"><fs id="2" attr="num" val="sg"/></macro>
  <macro name="@pl"><fs id="2" attr="num" val="pl"/></macro>
</morph>
