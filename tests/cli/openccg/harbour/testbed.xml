<regression>
  <item numOfParses="1" string="the sailor drifts ."/>
  <item numOfParses="1" string="a boat drifts ."/>
  <item numOfParses="0" string="the crate drifts ."/>
  <item numOfParses="1" string="a deck_hand hauls a boat ."/>
  <item numOfParses="0" string="a boat hauls a sailor ."/>
  <item numOfParses="0" string="a sailor drift ."/>
  <item numOfParses="0" string="a sailors drift ."/>
  <item numOfParses="1" string="sailors drift ."/>
  <item numOfParses="0" string="sailor drifts ."/>
  <item numOfParses="1" string="12 sailors haul 2.5 crates ."/>
  <item numOfParses="0" string="12 sailor drifts ."/>
  <item numOfParses="1" string="sailors haul up crates ."/>
  <item numOfParses="1" string="sailors haul crates aloft ."/>
  <item numOfParses="0" string="sailors haul crates down ."/>
  <item numOfParses="1" string="a sailor stows crates ."/>
  <item numOfParses="0" string="a sailor stows crates up ."/>
  <item numOfParses="1" string="a sailor never drifts ."/>
  <item numOfParses="0" string="sailors never drifts ."/>
  <item numOfParses="0" string="a sailor never never drifts ."/>
  <item numOfParses="0" string="a sailor never drifts ?"/>
  <item numOfParses="1" string="a sailor drifts and hauls crates ."/>
  <item numOfParses="0" string="a sailor drifts and haul crates ."/>
  <item numOfParses="1" string="a sailor hauls and a boat stows crates ."/>
  <item numOfParses="0" string="a sailor drifts and never hauls crates ."/>
  <item numOfParses="0" string="hauls ."/>
  <item numOfParses="1" string="the boat"/>
  <item numOfParses="0" known="true" string="a crate hauls a crate ."/>
</regression>
