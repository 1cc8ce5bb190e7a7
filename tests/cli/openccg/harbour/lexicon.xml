<ccg-lexicon>
  <family name="Noun" pos="N">
    <entry name="Plain">
      <atomcat type="n">
        <fs id="2"><feat attr="index"><lf><nomvar name="X"/></lf></feat></fs>
        <lf><satop nomvar="X:thing"><prop name="[*DEFAULT*]"/></satop></lf>
      </atomcat>
    </entry>
  </family>
  <family name="Det" pos="Det">
    <entry name="Plain">
      <cc><ac t="np"><fs id="2"/></ac><sl d="/" m="^"/><ac t="n"><fs id="2"/></ac></cc>
    </entry>
  </family>
  <family name="Intransitive" pos="V" closed="true">
    <entry name="Plain">
      <complexcat>
        <atomcat type="s"><fs id="1"><feat attr="neg" val="-"/><feat attr="mood" val="dcl"/></fs></atomcat>
        <slash dir="\" mode="&lt;"/>
        <atomcat type="np"><fs id="2"><feat attr="index"><lf><nomvar name="X"/></lf></feat></fs></atomcat>
        <lf>
          <satop nomvar="E"><prop name="[*DEFAULT*]"/><diamond mode="Actor"><nomvar name="X:mover"/></diamond></satop>
        </lf>
      </complexcat>
    </entry>
    <member stem="drift"/>
  </family>
  <family name="Loading" pos="V" closed="true">
    <entry name="Direct">
      <cc>
        <ac t="s"><fs id="1"><feat a="neg" v="-"/><feat a="mood" v="dcl"/></fs></ac>
        <sl d="\" m="&lt;"/><ac t="np"><fs id="2"/></ac>
        <sl d="/" m="&gt;"/><ac t="np"><fs><feat a="index"><lf><nomvar n="Y:cargo"/></lf></feat></fs></ac>
      </cc>
    </entry>
    <entry name="Particle">
      <cc>
        <ac t="s"><fs id="1"><feat a="neg" v="-"/><feat a="mood" v="dcl"/></fs></ac>
        <sl d="\" m="&lt;"/><ac t="np"><fs id="2"/></ac>
        <setarg>
          <sl d="/" m="*"/><ac t="prt"><fs a="lex" v="up"/></ac>
          <sl d="/"/><ac t="np"/>
        </setarg>
      </cc>
    </entry>
    <entry name="Retired" active="false"><ac t="s"/></entry>
    <member stem="haul"/>
    <member stem="stow"/>
  </family>
  <family name="Particle" pos="Prt" closed="true">
    <entry name="Plain"><ac t="prt"><fs a="lex" v="[*DEFAULT*]"/></ac></entry>
    <member stem="up"/>
    <member stem="aloft" pred="up"/>
    <member stem="down"/>
  </family>
  <family name="Function" pos="F" closed="true">
    <entry name="Negation" stem="never">
      <cc>
        <ac t="s"><fs inheritsFrom="1" a="neg" v="+"/></ac><sl d="\"/><ac t="np"><fs id="2"/></ac>
        <sl d="/" m="^"/>
        <cc><ac t="s"><fs id="1" a="neg" v="-"/></ac><sl d="\"/><ac t="np"><fs id="2"/></ac></cc>
      </cc>
    </entry>
    <entry name="Conjunction" stem="and">
      <cc>
        <ac t="s"><fs id="1"/></ac><dollar n="1"/>
        <sl d="\" m="*"/><cc><ac t="s"><fs id="1"/></ac><dollar n="1"/></cc>
        <sl d="/" m="*"/><cc><ac t="s"><fs id="1"/></ac><dollar n="1"/></cc>
      </cc>
    </entry>
    <entry name="Stop" stem="."><cc><ac t="text"/><sl d="\" m="*"/><ac t="s"><fs a="mood" v="dcl"/></ac></cc></entry>
    <entry name="Query" stem="?"><cc><ac t="text"/><sl d="\" m="*"/><ac t="s"><fs a="mood" v="q"/></ac></cc></entry>
  </family>
</ccg-lexicon>
