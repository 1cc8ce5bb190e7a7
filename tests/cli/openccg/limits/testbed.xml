<regression>
  <item numOfParses="1" string="Odo hails Ida"/>
  <item numOfParses="0" string="hails Odo Ida"/>
  <item numOfParses="1" string="Odo hails Ida and hails me"/>
  <item numOfParses="0" string="Odo hails Ida and me"/>
  <item numOfParses="1" string="Odok Ida hailed"/>
  <item numOfParses="1" string="Ida Odok hailed"/>
  <item numOfParses="1" string="Ida Odok hailed has"/>
  <item numOfParses="0" string="Odok Ida hailed has"/>
  <item numOfParses="1" string="kin_of hails"/>
</regression>
