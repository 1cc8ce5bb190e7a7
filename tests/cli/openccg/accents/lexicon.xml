<ccg-lexicon>
  <distributive-features attrs="info"/>
  <family name="Name" pos="Name">
    <entry name="Plain"><ac t="np"><fs><feat a="info"><lf><var n="I"/></lf></feat></fs></ac></entry>
  </family>
  <family name="Verb" pos="V">
    <entry name="Plain">
      <cc><ac t="s"><fs><feat a="info"><lf><var n="I"/></lf></feat></fs></ac><sl d="\"/><ac t="np"/></cc>
    </entry>
  </family>
  <family name="Accent" pos="Accent">
    <entry name="Nominal">
      <cc><ac t="np"><fs id="1"/></ac><sl d="\"/><ac t="np"><fs id="1"/></ac></cc>
    </entry>
    <entry name="Verbal">
      <cc>
        <ac t="s"><fs id="1"/></ac><dollar n="1"/>
        <sl d="\"/><cc><ac t="s"><fs id="1"/></ac><dollar n="1"/></cc>
      </cc>
    </entry>
  </family>
  <family name="Pointing" pos="Gesture">
    <entry name="Plain"><cc><ac t="np"><fs id="1"/></ac><sl d="\"/><ac t="np"><fs id="1"/></ac></cc></entry>
  </family>
  <family name="Boundary" pos="Tone">
    <entry name="Plain">
      <cc>
        <ac t="s"><fs a="info" v="phrase"/></ac><sl d="\" m="*"/>
        <ac t="s"><fs><feat a="info"><lf><var n="I"/></lf></feat></fs></ac>
      </cc>
    </entry>
  </family>
</ccg-lexicon>
