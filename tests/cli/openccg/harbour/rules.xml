<rules>
  <application dir="forward"/>
  <application dir="backward"/>
  <composition dir="forward" harmonic="true"/>
  <composition dir="backward" harmonic="false" active="false"/>
  <typeraising dir="forward" useDollar="false"/>
  <typechanging name="bare">
    <arg><atomcat type="n"><fs id="1" attr="num" val="pl"/></atomcat></arg>
    <result><atomcat type="np"><fs id="1"/></atomcat></result>
  </typechanging>
</rules>
