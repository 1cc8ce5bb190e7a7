<g name="g"><lexicon name="l" file="openccg.xml"/><morphology name="m" file="openccg.xml"/><rules name="r" file="openccg.xml"/><types name="t" file="openccg.xml"/>
<type name="any"/><type name="sg" parents="any"/><type name="pl" parents="any"/>
<distributive-features name="d" attrs="i"/>
<family name="N" pos="N"><entry name="a"><ac t="np"><fs id="2"><feat a="x"><lf><nomvar n="X"/></lf></feat></fs><lf><satop nomvar="X:any"><prop n="[*DEFAULT*]"/></satop></lf></ac></entry></family>
<family name="V" pos="V" closed="true"><entry name="a"><cc><ac t="s"><fs id="1" a="i" v="+"/></ac><setarg><sl d="\" m="x"/><ac t="np"><fs a="n" v="pl"/></ac><sl/><ac t="np"/></setarg></cc></entry><member stem="v"/></family>
<family name="A" pos="A"><entry name="a"><cc><ac t="s"><fs inheritsFrom="1" a="i" v="-"/></ac><dollar n="1"/><sl d="\" varmodality="M"/><cc><ac t="s"><fs id="1"/></ac><dollar n="1"/></cc></cc></entry></family>
<entry name="1" word="[*NUM*]" pos="N" class="sg" macros="@m"/><entry name="2" word="v" pos="V"/><entry name="3" word="A-H*" pos="A" coart="true"/>
<macro name="@m"><fs id="2" a="n" v="sg"/></macro>
<composition name="c" dir="forward" harmonic="true"/><typeraising name="u" dir="backward" useDollar="true"/>
<typechanging name="k"><arg><ac t="np"><fs id="1"/></ac></arg><result><ac t="s"><fs id="1"/></ac></result></typechanging>
<item name="i" string="1 1 v_H*" numOfParses="0"/></g>
