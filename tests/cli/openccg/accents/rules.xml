<rules>
  <application dir="forward"/>
  <application dir="backward"/>
</rules>
