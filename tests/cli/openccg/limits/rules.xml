<rules>
  <application dir="forward"/>
  <application dir="backward"/>
  <composition dir="forward" harmonic="true"/>
  <composition dir="forward" harmonic="false"/>
  <composition dir="backward" harmonic="true"/>
  <substitution dir="backward" harmonic="false"/>
  <typeraising dir="forward" useDollar="false"/>
  <typeraising dir="backward" useDollar="true"/>
</rules>
