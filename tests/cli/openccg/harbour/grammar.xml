<?xml version="1.0"?>
<grammar name="harbour">
  <lexicon file="lexicon.xml"/>
  <morphology file="morph.xml"/>
  <rules file="rules.xml"/>
  <types file="types.xml"/>
</grammar>
