package en

import (
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// Each item is a noun, then its verb if that is spelled otherwise, and then a preposition
// that introduces its object: "noun=verb/preposition". [lexicon.EventKind] explains the lists.
const (
	transitiveNouns = `abandonment=abandon abolition=abolish absorption=absorb abuse acquisition=acquire access/to
		adaptation=adapt addition=add adjustment=adjust/to administration=administer adoption=adopt
		allocation=allocate alteration=alter/to amendment=amend/to analysis=analyze annexation=annex
		announcement=announce application=apply appraisal=appraise assault/on assessment=assess attack/on audit
		ban/on betrayal=betray blockade bombardment=bombard bombing=bomb boycott breach buyback=buy_back
		buyout=buy_out calculation=calculate cancellation=cancel capture celebration=celebrate change/to
		classification=classify closing=close closure=close collection=collect comparison=compare
		completion=complete condemnation=condemn confiscation=confiscate conquest=conquer conservation=conserve
		consolidation=consolidate construction=construct consumption=consume contribution=contribute copy control/over
		conversion=convert coverage=cover creation=create criticism=criticize cultivation=cultivate cut/in
		damage/to declaration=declare defence=defend defense=defend definition=define delivery=deliver
		demolition=demolish demonstration=demonstrate denial=deny deployment=deploy description=describe design
		destruction=destroy detection=detect development=develop disclosure=disclose discovery=discover
		discussion=discuss/about disposal=dispose disruption=disrupt/to distribution=distribute divestiture=divest
		divestment=divest donation=donate elimination=eliminate emission=emit enforcement=enforce
		enrichment=enrich establishment=establish estimate evacuation=evacuate evaluation=evaluate
		examination=examine exchange exploitation=exploit exploration=explore export extension=extend
		extraction=extract financing=finance formation=form founding=found funding=fund handling=handle
		identification=identify implementation=implement import imposition=impose improvement=improve/to
		inclusion=include inspection=inspect installation=install integration=integrate interpretation=interpret
		introduction=introduce invasion=invade invention=invent investigation=investigate/into investment=invest
		issuance=issue killing=kill launch liberation=liberate liquidation=liquidate loss=lose maintenance=maintain
		management=manage manipulation=manipulate manufacture measurement=measure mention modification=modify/to
		nationalisation=nationalise nationalization=nationalize negotiation=negotiate observation=observe
		occupation=occupy offer offering=offer opening=open operation=operate ownership=own payment=pay
		performance=perform planning=plan possession=possess prediction=predict preparation=prepare
		presentation=present preservation=preserve prevention=prevent privatisation=privatise
		privatization=privatize probe/into processing=process procurement=procure production=produce
		prohibition=prohibit proposal=propose protection=protect provision=provide publication=publish purchase
		pursuit=pursue raid/on ratification=ratify recall receipt=receive reconstruction=reconstruct
		recruitment=recruit redemption=redeem reduction=reduce/in reform regulation=regulate rejection=reject
		release removal=remove renewal=renew renovation=renovate reorganisation=reorganise
		reorganization=reorganize repair/to repayment=repay repeal replacement=replace repurchase
		request/for reservation=reserve
		research/on restoration=restore restructuring=restructure review revision=revise/to sale=sell search/for
		seizure=seize selection=select separation=separate settlement=settle shipment=ship signing=sign
		spinoff=spin_off study submission=submit supervision=supervise supply suppression=suppress survey
		takeover=take_over termination=terminate test testing=test theft=steal trading=trade training=train
		transfer transformation=transform translation=translate transmission=transmit transport
		transportation=transport understanding=understand upgrade usage=use use violation=violate visit/to`
	intransitiveNouns = `advance agreement=agree answer apology=apologize appeal appearance=appear argument=argue
		arrival=arrive attempt attendance=attend behavior=behave behaviour=behave belief=believe bid call claim
		collaboration=collaborate collapse collision=collide comment commitment=commit competition=compete
		complaint=complain compliance=comply confession=confess conversation=converse cooperation=cooperate crash
		death=die debut decline decrease departure=depart disappearance=disappear drop emergence=emerge
		entry=enter eruption=erupt escape evolution=evolve existence=exist expansion=expand expiration=expire
		explosion=explode failure=fail fall fight growth=grow increase insistence=insist intention=intend
		interference=interfere intervention=intervene involvement=involve look marriage=marry meeting=meet
		merger=merge migration=migrate move objection=object opposition=oppose participation=participate pledge
		progress promise protest reaction=react recovery=recover refusal=refuse reliance=rely remark reply
		resignation=resign resistance=resist response=respond retirement=retire retreat return ride rise stay
		speech=speak spread statement=state struggle success=succeed surge surrender survival=survive talk
		testimony=testify threat=threaten travel vote walk warning=warn win withdrawal=withdraw work`
	undergoneNouns = `abduction=abduct acquittal=acquit appointment=appoint arrest assassination=assassinate
		burial=bury conviction=convict defeat deportation=deport detention=detain dismissal=dismiss election=elect
		execution=execute expulsion=expel extradition=extradite impeachment=impeach imprisonment=imprison
		indictment=indict injury=injure kidnapping=kidnap murder nomination=nominate ouster=oust
		persecution=persecute promotion=promote prosecution=prosecute punishment=punish reelection=reelect rescue
		shooting=shoot suspension=suspend torture treatment=treat`
	givenNouns = `acceptance=accept accusation=accuse advice=advise allegation=allege approval=approve
		assistance=assist authorization=authorize backing=back care choice=choose confirmation=confirm consent
		consideration=consider decision=decide demand/for endorsement=endorse expectation=expect experience
		explanation=explain guidance=guide help influence/on invitation=invite indication=indicate
		respect/for knowledge=know need/for
		permission=permit recognition=recognize recommendation=recommend ruling=rule suggestion=suggest support/for`

	lightVerbs = `make:acquisition,adjustment,announcement,appeal,appearance,argument,arrest,assessment,attempt,call
		make:change,choice,claim,comment,comparison,complaint,contribution,decision,declaration,delivery,discovery
		make:donation,improvement,investment,move,offer,payment,prediction,presentation,progress,promise,proposal
		make:purchase,recommendation,recovery,remark,repair,request,speech,statement,suggestion,threat,use,visit
		take:care,control,decision,look,ride,walk have:access,conversation,discussion,experience,influence,knowledge
		have:look,meeting,need,respect,stay,success,talk make:copy,reservation,sale give:indication,support
		give:advice,answer,approval,call,consent,description,explanation,presentation,speech,talk,warning
		do:analysis,damage,repair,research,review,search,study,test,work pay:visit`
	supportVerbs = `complete conclude finalize finalise close make conduct perform carry launch begin start continue
		resume finish announce disclose confirm unveil reveal plan propose consider explore negotiate pursue seek
		sign reach enter execute have hold submit file drop abandon terminate cancel withdraw extend raise sweeten
		amend renew agree deny admit accuse charge convict suspect take give do be`
)

func nominals() lexicon.Nominals {
	nouns := map[string]lexicon.EventNoun{}
	for kind, list := range map[lexicon.EventKind]string{
		lexicon.Transitive:   transitiveNouns,
		lexicon.Intransitive: intransitiveNouns,
		lexicon.Undergone:    undergoneNouns,
		lexicon.Given:        givenNouns,
	} {
		for item := range strings.FieldsSeq(list) {
			words, marker, _ := strings.Cut(item, "/")
			noun, verb, differs := strings.Cut(words, "=")
			if !differs {
				verb = noun
			}
			nouns[noun] = lexicon.EventNoun{Verb: strings.ReplaceAll(verb, "_", " "), Kind: kind, ObjectMarker: marker}
		}
	}
	return lexicon.Nominals{
		EventNouns:   nouns,
		ObjectMarker: "of",
		AgentMarker:  "by",
		LightVerbs:   lexicon.Pairs(lightVerbs),
		NamedByMeans: lexicon.Words(`attack assault raid bombing operation offer proposal
			request performance advice`),
		SupportVerbs:   lexicon.Words(supportVerbs),
		ReceivingVerbs: lexicon.Words("receive win get obtain gain secure acquire exercise lose await"),
		Permissions: lexicon.Words(`approval permission clearance right option licence
			license contract authority`),
		PastMarkers: lexicon.Words("after following since despite during because_of due_to amid"),
		GoalMarkers: lexicon.Words(`for to toward towards against about on over upon before
			until pending of with as`),
		AllegingModifiers: lexicon.Words("allege alleged purport purported suppose supposed suspect suspected"),
		Portions: lexicon.Words(`share stake stock interest equity holding ownership control asset operation
			business unit division subsidiary arm part rest remainder half majority all % pct percent cent`),
		PortionMarkers: []string{"of", "in"},
		Possessives: map[string]string{
			"my": "I", "your": "you", "his": "he", "her": "she", "its": "it", "our": "we", "their": "they",
		},
		DoubtfulModifiers: lexicon.Words(`propose proposed plan planned possible potential prospective pending pend
			future likely probable expect expected anticipate anticipated intend intended allege alleged suspect
			suspected purport purported suppose supposed rumor rumored rumour rumoured attempt attempted
			fail failed abort aborted
			threaten threatened upcoming forthcoming imminent impending eventual hypothetical any schedule scheduled`),
	}
}
