<morph>
  <entry word="Odo" pos="Name" macros="@abs"/>
  <entry word="Odok" stem="Odo" pos="Name" macros="@erg"/>
  <entry word="Ida" pos="Name" macros="@abs"/>
  <entry word="me" pos="Pro" macros="@abs"/>
  <entry word="hails" pos="V"/>
  <entry word="hailed" pos="Free"/>
  <entry word="has" pos="Aux"/>
  <entry word="and" pos="Conj"/>
  <entry word="kin_of" pos="Rel"/>
  <macro name="@abs"><fs id="2" a="case" v="abs"/></macro>
  <macro name="@erg"><fs id="2" a="case" v="erg"/></macro>
</morph>
