<!-- Each family meets one of the limits of OpenCCG's rules. -->
<ccg-lexicon>
  <family name="Name" pos="Name">
    <entry name="Plain">
      <ac t="np">
        <fs id="2"><feat a="index"><lf><nomvar n="X"/></lf></feat></fs>
        <lf><satop nomvar="X"><prop n="[*DEFAULT*]"/></satop></lf>
      </ac>
    </entry>
  </family>
  <family name="Pronoun" pos="Pro">
    <entry name="Plain">
      <ac t="np">
        <fs id="2"><feat a="index"><lf><nomvar n="X"/></lf></feat></fs>
        <lf><satop nomvar="X"><prop n="speaker"/></satop></lf>
      </ac>
    </entry>
  </family>
  <family name="Ordered" pos="V">
    <entry name="Plain">
      <cc><ac t="s"/><sl d="\" m="&lt;"/><ac t="np"/><sl d="/" m="&gt;"/><ac t="np"/></cc>
    </entry>
  </family>
  <family name="Free" pos="Free">
    <entry name="Plain">
      <cc>
        <ac t="vp"/>
        <setarg>
          <sl d="\"/><ac t="np"><fs a="case" v="erg"/></ac>
          <sl d="\"/><ac t="np"><fs a="case" v="abs"/></ac>
        </setarg>
      </cc>
    </entry>
  </family>
  <family name="Auxiliary" pos="Aux">
    <entry name="Plain">
      <cc>
        <ac t="clause"/><sl d="\"/><ac t="np"><fs id="1"/></ac><sl d="\"/><ac t="np"><fs id="2"/></ac>
        <sl d="\" m="*"/>
        <cc><ac t="vp"/><sl d="\"/><ac t="np"><fs id="1"/></ac><sl d="\"/><ac t="np"><fs id="2"/></ac></cc>
      </cc>
    </entry>
  </family>
  <family name="Conjunction" pos="Conj">
    <entry name="Plain">
      <cc>
        <ac t="s"/><dollar n="1"/>
        <sl d="\" m="*"/><cc><ac t="s"/><dollar n="1"/></cc>
        <sl d="/" m="*"/><cc><ac t="s"/><dollar n="1"/></cc>
      </cc>
    </entry>
  </family>
  <family name="Relational" pos="Rel">
    <entry name="Plain"><cc><ac t="np"/><sl d="/" m="&lt;"/><ac t="np"/></cc></entry>
  </family>
</ccg-lexicon>
