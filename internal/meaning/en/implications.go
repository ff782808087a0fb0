package en

import (
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// Each list has verbs, nouns and adjectives, with the links by which they take a clause: see
// [lexicon.Frame]. In the lists that end in "Object", the clause's doer is the word's object.
const (
	entails = `manage:inf happen:inf,that bother:inf,ing dare:inf remember:inf get:inf,ed,ing come:ing
		begin:inf,ing,by,noun start:inf,ing,by,noun commence:ing,noun continue:inf,ing,noun keep:ing,on,ed
		resume:ing,noun finish:ing,noun complete:ing,noun conclude:noun finalize:noun finalise:noun close:noun
		succeed:in,at end:ing,by wind:ing turn:inf,that prove:inf,that proceed:inf persist:in engage:in
		participate:in spend:ing,on remain:ed,ing become:ed stay:ed have:ed,ing go:ing,on,ed true:that correct:that
		able:inf lucky:inf fortunate:inf quick:inf first:inf last:inf busy:ing hasten:inf serve:inf use:ing
		conduct:noun perform:noun carry:noun launch:noun undergo:noun suffer:noun achieve:noun result:in
		sit:ing stand:ing lie:ing tend:inf`
	causes = `force:inf cause:inf,noun make:inf,ed,noun compel:inf oblige:inf persuade:inf convince:inf induce:inf
		prompt:inf,noun lead:inf drive:inf provoke:inf,noun inspire:inf help:inf see:inf,ing,ed,noun
		watch:inf,ing hear:inf,ing feel:inf,ing notice:inf,ing observe:inf,ing witness:inf,ing,noun find:ing,ed
		catch:ing spot:ing film:ing show:ing leave:ing,ed send:ing love:inf,ing like:ing enjoy:ing hate:inf,ing
		clear:that obvious:that evident:that certain:that`
	causesObject = `force:into talk:into trick:into fool:into pressure:into coerce:into lure:into bully:into
		assist:in,with help:with,in involve:in`
	fails = `fail:inf,in,at forget:inf neglect:inf omit:inf refrain:from abstain:from avoid:ing,noun escape:ing,noun
		resist:ing failure:inf unable:inf inability:inf incapable:of false:that untrue:that`
	prevents = `refuse:inf decline:inf refusal:inf pretend:inf,that feign:ing back:of,from pull:of withdraw:from
		decide:against vote:against opt:of,against rule:ing,noun shy:from balk:at cease:inf myth:that lie:that
		hoax:that fiction:that impossible:inf,that cancel:noun abandon:noun scrap:noun halt:noun abort:noun
		avert:noun foil:noun thwart:noun veto:noun block:noun prevent:noun,ing`
	preventsObject = `prevent:from stop:from block:from bar:from ban:from prohibit:from forbid:from,inf keep:from
		deter:from dissuade:from restrain:from preclude:from exclude:from disqualify:from hinder:from enjoin:from
		save:from spare:from protect:from talk:of acquit:of clear:of exonerate:of absolve:of`
	presupposes = `know:that realize:that realise:that regret:that,ing,noun discover:that learn:that notice:that
		remember:that,ing forget:that,ing recognize:that recognise:that see:that understand:that resent:that,ing
		appreciate:that,ing mind:that care:that hate:that love:that like:that ignore:that matter:that
		aware:that,of unaware:that,of glad:that,inf happy:that pleased:that,inf sorry:that,inf,for proud:that,inf,of
		sad:that,inf surprised:that,inf shocked:that,inf amazed:that,inf disappointed:that,inf delighted:that,inf
		grateful:that,for angry:that upset:that lucky:that surprising:that strange:that odd:that ironic:that
		unfortunate:that interesting:that fact:that shame:that pity:that discovery:that knowledge:that
		stop:ing quit:ing cease:ing use:inf used:inf apologize:for apologise:for responsible:for famous:for known:for
		guilty:of,to thanks:for celebrate:noun mourn:noun condemn:noun follow:noun`
	presupposesObject = `thank:for praise:for commend:for congratulate:for,on reward:for honor:for honour:for
		credit:with,for fine:for punish:for penalize:for penalise:for sentence:for jail:for imprison:for
		convict:of,for sanction:for suspend:for fire:for sack:for dismiss:for expel:for ban:for forgive:for
		reprimand:for discipline:for censure:for know:for remember:for admire:for`
	reports = `say:that,inf tell:that report:that,inf,ing,noun announce:that state:that add:that note:that write:that
		explain:that confirm:that,ing,noun admit:that,ing,to acknowledge:that,ing concede:that confess:that,to,ing
		declare:that disclose:that reveal:that insist:that maintain:that assert:that argue:that testify:that
		stress:that emphasize:that emphasise:that comment:that remark:that observe:that mention:that,ing recall:that,ing
		reply:that respond:that answer:that continue:that conclude:that find:that,inf show:that indicate:that
		determine:that rule:that hold:that warn:that caution:that complain:that boast:that tweet:that post:that
		inform:that notify:that assure:that remind:that point:that reiterate:that repeat:that affirm:that clarify:that
		estimate:that,inf calculate:that demonstrate:that establish:that hear:that read:that agree:that quote:that
		shout:that cry:that whisper:that exclaim:that yell:that joke:that quip:that counter:that lament:that
		protest:that proclaim:that describe:that,ing recount:that,ing swear:that advise:that
		announcement:that statement:that news:that evidence:that proof:that confirmation:that admission:that
		finding:that conclusion:that revelation:that word:that`
	believes = `think:that believe:that feel:that guess:that suppose:that reckon:that figure:that consider:that
		suggest:that imply:that mean:that sure:that confident:that convinced:that convince:that
		seem:that,inf appear:that,inf`
	alleges = `allege:that,inf,ing,noun claim:that,inf,of suspect:that charge:that contend:that accuse:that
		speculate:that rumor:that,inf,of rumour:that,inf,of believe:inf think:inf assume:that presume:that,inf
		predict:that forecast:that fear:that worry:that hint:that purport:inf allegation:that,of accusation:that,of
		suspicion:that,of speculation:that assertion:that suggestion:that belief:that theory:that idea:that
		notion:that assumption:that impression:that charge:of count:of report:of`
	allegesObject = `accuse:of charge:with,for indict:for,on suspect:of blame:for sue:for,over prosecute:for try:for
		arrest:for detain:for investigate:for,over question:over,about cite:for criticize:for criticise:for
		attack:for slam:for condemn:for fault:for denounce:for implicate:in want:for`
	denies = `deny:that,ing,noun dispute:that refute:that disprove:that contest:that denial:that`
	opens  = `want:inf,ed,noun wish:inf,that hope:inf,that,of,for plan:inf,ing,on,for,noun intend:inf,ing aim:inf,at
		mean:inf need:inf,ing,ed,noun,for have:inf like:inf prefer:inf,ing try:inf,ing attempt:inf,noun,at seek:inf,noun
		strive:inf struggle:inf agree:inf,to,on,noun promise:inf,that,noun vow:inf,that pledge:inf,that commit:inf,to
		offer:inf propose:inf,that,ing,noun threaten:inf,that,noun,with decide:inf,on prepare:inf,for
		expect:inf,that,noun anticipate:that,ing,noun consider:ing,noun contemplate:ing,noun think:about,of
		talk:about discuss:ing,noun explore:ing,noun study:ing,noun negotiate:inf,noun,for pursue:noun
		recommend:that,noun advocate:noun favor:noun favour:noun oppose:noun,to
		support:noun approve:noun authorize:inf,noun authorise:inf,noun reject:noun announce:noun schedule:inf,noun
		delay:ing,noun postpone:ing,noun await:noun wait:inf,for risk:ing,of,that,noun face:noun imagine:that,ing
		dream:of,that,about doubt:that look:inf,to,at,into insist:on call:for,inf,on ask:inf,that,for
		tell:inf order:inf,that,noun urge:inf,that,noun demand:inf,that,noun,for request:inf,that,noun,for
		require:inf,that,noun instruct:inf advise:inf,against warn:inf,against,of invite:inf encourage:inf,noun
		beg:inf push:inf,for press:inf,for allow:inf,noun permit:inf,noun ensure:that guarantee:that vote:inf
		apply:inf,for bid:inf,for move:inf set:inf go:inf suppose:inf supposed:inf about:inf due:inf bound:inf
		ready:inf willing:inf eager:inf keen:inf,on reluctant:inf unwilling:inf poised:inf slate:inf free:inf
		likely:inf,that unlikely:inf,that possible:inf,that probable:that doubtful:that afraid:that,inf,of
		concerned:that worried:that hopeful:that interested:in capable:of close:to necessary:inf,that
		essential:that,inf agreement:inf deal:inf contract:inf pact:inf accord:inf intent:inf intention:inf,of
		proposal:inf,that,for effort:inf decision:inf desire:inf option:inf,of right:inf approval:inf,for
		permission:inf clearance:inf licence:inf license:inf ability:inf chance:inf,of,that opportunity:inf
		possibility:of,that prospect:of,that danger:of,that concern:that expectation:that threat:inf,of
		commitment:inf,to obligation:inf goal:inf,of purpose:of view:to interest:in negotiation:inf talk:inf
		discussion:inf understanding:inf conspire:inf conspiracy:inf plot:inf,noun scheme:inf campaign:inf,for`
	opensObject = `hire:inf appoint:inf nominate:inf name:inf choose:inf elect:inf select:inf recruit:inf retain:inf
		employ:inf send:inf discourage:from urge:ing suggest:ing recommend:ing advocate:ing favor:ing favour:ing
		oppose:ing support:ing require:ing`
)

func implications() lexicon.Implications {
	table := lexicon.Implications{}
	for _, row := range []struct {
		effect     lexicon.Effect
		objectDoes bool
		list       string
	}{
		{lexicon.Entails, false, entails},
		{lexicon.Causes, false, causes},
		{lexicon.Causes, true, causesObject},
		{lexicon.Fails, false, fails},
		{lexicon.Prevents, false, prevents},
		{lexicon.Prevents, true, preventsObject},
		{lexicon.Presupposes, false, presupposes},
		{lexicon.Presupposes, true, presupposesObject},
		{lexicon.Reports, false, reports},
		{lexicon.Believes, false, believes},
		{lexicon.Alleges, false, alleges},
		{lexicon.Alleges, true, allegesObject},
		{lexicon.Denies, false, denies},
		{lexicon.Opens, false, opens},
		{lexicon.Opens, true, opensObject},
	} {
		table.Add(lexicon.Implication{Effect: row.effect, ObjectDoes: row.objectDoes}, row.list, inflections)
	}
	return table
}

// irregularForms has the past forms of the table's verbs that take no "-ed".
var irregularForms = map[string]string{
	"begin": "began begun", "come": "came", "find": "found", "forget": "forgot forgotten", "get": "got",
	"hear": "heard", "keep": "kept", "know": "knew known", "make": "made", "say": "said", "see": "saw seen",
	"seek": "sought", "tell": "told", "think": "thought", "write": "wrote", "have": "has had",
}

// inflections lets the table serve input that has tags but no lemmas. It makes some forms that do not exist.
func inflections(word string) []string {
	stem, last := strings.TrimSuffix(word, "e"), word[len(word)-1:]
	forms := []string{word + "s", stem + "ed", stem + "ing", word + last + "ed"}
	if beforeY, endsInY := strings.CutSuffix(word, "y"); endsInY {
		forms = append(forms, beforeY+"ies", beforeY+"ied")
	}
	return append(forms, strings.Fields(irregularForms[word])...)
}
