<types>
  <type name="thing"/>
  <type name="mover" parents="thing"/>
  <type name="cargo" parents="thing"/>
  <type name="sailor" parents="mover"/>
  <type name="boat" parents="mover cargo"/>
  <type name="crate" parents="cargo"/>
</types>
