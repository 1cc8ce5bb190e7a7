<regression>
  <item numOfParses="1" string="Ines rows"/>
  <item numOfParses="1" string="Ines_H* rows"/>
  <item numOfParses="1" string="Ines_H* rows_H* LL%"/>
  <item numOfParses="1" string="Ines_L+H* rows_L+H*"/>
  <item numOfParses="0" string="Ines_L+H* rows_H*"/>
  <item numOfParses="0" string="Ines rows LL% LL%"/>
  <item numOfParses="1" string="Ines_H*:G-point rows"/>
  <item numOfParses="1" string="Ines:G-point rows_H*"/>
  <item numOfParses="0" string="Ines_H*:G-point rows_L+H*"/>
  <item numOfParses="0" string="rows Ines_H*"/>
</regression>
