<?xml version="1.0"?>
<grammar name="limits">
  <lexicon file="lexicon.xml"/>
  <morphology file="morph.xml"/>
  <rules file="rules.xml"/>
</grammar>
